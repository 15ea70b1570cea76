/* MINIX 2's names for the fields of a request, for the handlers that patches add to main.c.
 * They make macros of everyday words, so no other file includes this one. */
#define addr mm_in.m1_p1
#define data mm_in.m2_l2
#define func mm_in.m1_p1
#define grpid ((gid_t)mm_in.m1_i1)
#define namelen mm_in.m1_i1
#define pid mm_in.m1_i1
#define request mm_in.m2_i2
#define seconds mm_in.m1_i1
#define sig mm_in.m1_i2
#define status mm_in.m1_i1
