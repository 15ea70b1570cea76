/* What each of FS's files offers to the others, from the disk upwards.
 *
 * An int result is a negative errno on failure. A do_ function serves the request in m_in.
 */

/* cache.c */
bool load_block(uint32_t number);
const union block *read_block(uint32_t number);
union block *modify_block(uint32_t number);
union block *blank_block(uint32_t number);
void forget_block(uint32_t number);
void flush_cache(void);

/* super.c */
void mount_root(void);
uint32_t inode_block(ino_t number);
bool is_data_zone(uint32_t zone);
ino_t alloc_inode_number(void);
uint32_t alloc_zone(void);
void mark_inode(ino_t number, bool used);
void mark_zone(uint32_t zone, bool used);

/* zone.c */
uint32_t find_zone(const struct inode *ip, off_t position);
uint32_t need_zone(struct inode *ip, off_t position);
void mark_file(const struct inode *ip, bool used);
void truncate_file(struct inode *ip);

/* inode.c */
struct inode *get_inode(ino_t number);
struct inode *new_inode(mode_t mode);
struct inode *hold_inode(struct inode *ip);
void release_inode(struct inode *ip);
void change_links(struct inode *ip, int change);
void update_times(struct inode *ip);
void touch(struct inode *ip, int times);
int do_sync(void);

/* Syncing early, at a point where all is consistent, spares the cache from having to write at a
 * point where it is not. So the disk is clean at all times, except during a sync. */
static inline void sync_if_crowded(void)
{
	if (dirty_blocks > NR_BUFFERS / 2)
		do_sync();
}

/* data.c */
int read_file(struct inode *ip, off_t position, int proc_nr, char *buffer, int count);
int write_file(struct inode *ip, off_t position, const char *buffer, int count);

/* directory.c */
ino_t find_entry(const struct inode *dir, const char *name);
int add_entry(struct inode *dir, const char *name, ino_t number);
void replace_entry(struct inode *dir, const char *name, const char *new_name, ino_t number);
void remove_entry(struct inode *dir, const char *name);
bool is_empty_directory(const struct inode *dir);

/* path.c */
int resolve(struct path *path, const char *address, int length);
int resolve_m3(struct path *path);
int lookup(struct path *path, const char *address, int length);
int lookup_m3(struct path *path);
bool is_dot_name(const char *name);

/* protect.c */
int check_access(const struct inode *ip, int wanted);
bool owns(const struct inode *ip);
int do_access(void);
int do_chmod(void);
int do_chown(void);
int do_umask(void);

/* suspend.c */
int suspend(const void *channel);
void wake_up(const void *channel);
void retry_woken(void);
void abandon_call(void);
int do_unpause(void);

/* pipe.c */
int open_fifo(int fd);
void close_pipe(struct filp *f);
int read_pipe(struct filp *f, char *buffer, int count);
int write_pipe(struct filp *f, const char *buffer, int count);
int bytes_in_pipe(const struct pipe *pipe);
int do_pipe(void);

/* device.c */
int open_device(struct filp *f, int flags);
void close_device(struct filp *f);
int device_io(int operation, struct filp *f, char *buffer, int count);
int disk_io(int operation, off_t position, char *buffer, int count);
void wake_terminal_users(void);
int do_ioctl(void);

/* lock.c */
int lock_request(struct filp *f, int command, char *address);
void release_locks(struct inode *ip);

/* filedes.c */
int free_descriptor(int lowest);
struct filp *free_filp(void);
void install_filp(int fd, struct filp *f, struct inode *ip, int flags);
void undo_install(int fd);
void close_descriptor(int fd);
int do_close(void);
int do_fcntl(void);

/* create.c */
int check_new_name(const struct path *path);
int create_file(struct path *path, mode_t mode);
int do_mknod(void);
int do_mkdir(void);

/* open.c */
int do_open(void);
int do_creat(void);

/* read.c */
int offset_from(const struct filp *f, int whence, off_t offset, off_t *position);
int do_read(void);
int do_write(void);
int do_lseek(void);

/* link.c */
int do_link(void);
int do_unlink(void);
int do_rmdir(void);
int do_rename(void);

/* stadir.c */
int do_stat(void);
int do_fstat(void);
int do_chdir(void);
int do_chroot(void);

/* time.c */
int do_time(void);
int do_stime(void);
int do_times(void);
int do_utime(void);

/* mount.c */
int do_mount(void);
int do_umount(void);

/* process.c */
void init_processes(void);
void set_session_terminal(dev_t terminal);
int serve_mm(void);

/* main.c */
void serve(void);
void reply(int proc_nr, int result);
int no_sys(void);
