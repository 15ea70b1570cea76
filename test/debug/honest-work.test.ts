// On a slow processor, ordinary jobs keep the users off it for as long as a hang would.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileProgram } from '../../src/build/compile-program.ts';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { startMachine } from '../../src/guest/start.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { scratchFolder } from '../support/cli.ts';

const PROGRAM = `#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/times.h>
#include <unistd.h>

static char block[8 << 20];

static void report(void)
{
	struct tms used;

	times(&used);
	printf("%ld\\n", (long)used.tms_stime);
}

int main(void)
{
	int file = open("/tmp/holes", O_RDWR | O_CREAT, 0600);

	lseek(file, sizeof block, SEEK_SET);
	write(file, "", 1);
	lseek(file, 0, SEEK_SET);
	report();
	read(file, block, sizeof block);
	report();
	write(open("/dev/console", O_WRONLY), memset(block, 'x', 1 << 16), 1 << 16);
	report();
	return 0;
}
`;

test('one long read in FS and one long write in TTY are no hangs', async () => {
  const source = join(scratchFolder(), 'long.c');
  writeFileSync(source, PROGRAM);
  const disk = await buildImage({ files: [{ path: '/bin/long', bytes: await compileProgram([source]), mode: 0o755 }] });
  const machine = await startMachine({ disk, instructionsPerSecond: 400_000 });
  const { output } = await new GuestShell(machine.serial).run('long', { seconds: 100 });
  const [before, read, written] = output.split('\n').map(Number);
  expect(read - before).toBeGreaterThan(4 * 60);
  expect(written - read).toBeGreaterThan(4 * 60);
});
