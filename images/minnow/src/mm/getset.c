/* Process, user and group ids, and sessions. */
#include "mm.h"
#include "mproc.h"

int do_getpid(void)
{
	mm_out.m2_i1 = mp->mp_parent->mp_pid;
	return mp->mp_pid;
}

int do_getuid(void)
{
	mm_out.m2_i1 = mp->mp_effuid;
	return mp->mp_realuid;
}

int do_getgid(void)
{
	mm_out.m2_i1 = mp->mp_effgid;
	return mp->mp_realgid;
}

void tell_fs_ids(const struct mproc *rmp)
{
	tell_fs(SETUID, slot_of(rmp), rmp->mp_realuid, rmp->mp_effuid);
	tell_fs(SETGID, slot_of(rmp), rmp->mp_realgid, rmp->mp_effgid);
}

/* Root may take any id. Others may only go back to their real one: there are no saved ids. */
static int set_id(uid_t *real, uid_t *effective)
{
	unsigned id = mm_in.m1_i1;

	if (id > USHRT_MAX)
		return EINVAL;
	if (id != *real && mp->mp_effuid != SUPER_USER)
		return EPERM;
	*real = *effective = id;
	tell_fs_ids(mp);
	return OK;
}

int do_setuid(void)
{
	return set_id(&mp->mp_realuid, &mp->mp_effuid);
}

int do_setgid(void)
{
	return set_id(&mp->mp_realgid, &mp->mp_effgid);
}

int do_getpgrp(void)
{
	return mp->mp_procgrp;
}

int do_setsid(void)
{
	if (mp->mp_procgrp == mp->mp_pid)
		return EPERM;
	mp->mp_procgrp = mp->mp_pid;
	tell_fs(SETSID, who, 0, 0);
	return mp->mp_procgrp;
}
