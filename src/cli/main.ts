import yargs, { type Argv } from 'yargs';
import { InputError } from '../errors.ts';
import { packageVersion } from '../host.ts';
import { bootCommand } from './boot.ts';
import { buildCommand } from './build.ts';
import { debugCommand } from './debug.ts';
import { parseAndRun, withPlainExamples } from './examples.ts';
import { reportFailure } from './failure.ts';
import { gradeCommand } from './grade.ts';
import { handinCommand } from './handin.ts';
import { initCommand } from './init.ts';
import { judgeCommand } from './judge.ts';
import { patchCommand } from './patch.ts';
import { endProgress } from './progress.ts';
import { inProject } from './project.ts';
import { runCommand } from './run.ts';
import { shellCommand } from './shell.ts';
import { stressCommand } from './stress.ts';
import { explainUsageError } from './suggest.ts';
import { verifyCommand } from './verify.ts';
import { watchable } from './watch.ts';
import { webCommand } from './web.ts';

const SIGNAL_STATUS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

// Leaving through exit() lets every 'exit' listener tidy up, and never interrupts the writing of a file.
for (const [signal, status] of Object.entries(SIGNAL_STATUS)) process.on(signal, () => process.exit(status));
process.on('exit', endProgress);
// A reader such as `head` may stop listening. The exit status still counts.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const parser: Argv = withPlainExamples(yargs(process.argv.slice(2)))
  .scriptName('minix-sched')
  .usage('$0 COMMAND [OPTIONS]\n\nPatch a MINIX 2 scheduler, boot it, and check how the groups share the CPU.')
  .command(inProject(buildCommand))
  .command(watchable(inProject(bootCommand)))
  .command(watchable(inProject(judgeCommand)))
  .command(watchable(inProject(stressCommand)))
  .command(inProject(gradeCommand))
  .command(verifyCommand)
  .command(inProject(shellCommand))
  .command(watchable(inProject(runCommand)))
  .command(inProject(debugCommand))
  .command(inProject(patchCommand))
  .command(initCommand)
  .command(handinCommand)
  .command(inProject(webCommand))
  .example('$0 boot', 'Build, boot and judge 5:2:1')
  .example('$0 init my-scheduler --exercise', 'Write the scheduler yourself, on Minnow')
  .example('$0 init lab --image course.img --rebuild "COMMAND"', "Work on your course's MINIX")
  .example('$0 judge --watch', 'In that folder: give a verdict on every save')
  .epilogue('Exit status: 0 fine, 1 a check failed, 2 bad input, 3 build or guest failure, 4 cannot tell.')
  .demandCommand(1, 'name a command; --help lists them')
  .recommendCommands()
  .locale('en')
  .version(packageVersion())
  .alias('help', 'h')
  .wrap(Math.min(100, process.stdout.columns || 100))
  .strict()
  .fail((message: string | null, error: Error | undefined) => {
    // yargs gives no message with an error from a command's own work.
    if (!message) throw error;
    throw new InputError(explainUsageError(message, parser));
  });

export const finished = parseAndRun(parser).catch(reportFailure);
