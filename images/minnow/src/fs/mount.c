/* mount and umount. Minnow has one disk, and it is the root, so both can only say why not. */
#include "fs.h"

static int refusal(const struct inode *special, int for_other_disks)
{
	if (!S_ISBLK(special->d.mode))
		return ENOTBLK;
	return special->d.zone[0] == ROOT_DEVICE ? EBUSY : for_other_disks;
}

int do_mount(void)
{
	struct path special;
	int r = is_super_user() ? lookup(&special, m_in.m1_p1, m_in.m1_i1) : EPERM;

	return r != OK ? r : refusal(special.inode, ENXIO);
}

int do_umount(void)
{
	struct path special;
	int r = is_super_user() ? lookup_m3(&special) : EPERM;

	return r != OK ? r : refusal(special.inode, EINVAL);
}
