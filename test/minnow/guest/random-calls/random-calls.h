/* What the parts of random-calls share. */
#include <lib.h>
#include <stdbool.h>
#include <stdint.h>

#define PLAYGROUND "/tmp/play"
#define FIRST_USER 100	/* the workers take turns at being this user and the next */
#define REPORT_FD 19	/* no random call writes to it, closes it or copies it */
#define NO_CALL 0	/* a trap that the kernel refused, or a number that is no call's */

/* One call that came back. Workers write these to REPORT_FD. */
struct outcome {
	uint8_t call;
	uint8_t error;	/* 0 for success */
};

/* arguments.c */
void seed_random(uint32_t seed);
uint32_t below(uint32_t limit);
uint32_t wild_word(void);
int random_request(message *m);
void return_from_signal(int number);

/* worker.c */
_Noreturn void work(uint32_t seed, int calls);
