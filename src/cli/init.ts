// init: makes a project folder.
import { join } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import { packagePath } from '../host.ts';
import { imageOptions } from './image.ts';
import { endProgress, progress } from './progress.ts';

const options = {
  image: { ...imageOptions.image, describe: "The course's disk of MINIX 2.0.x", defaultDescription: 'Minnow' },
  rebuild: { ...imageOptions.rebuild, describe: 'The command line that builds and installs the kernel in the guest' },
  sha256: imageOptions.sha256,
  password: imageOptions.password,
  solution: { ...imageOptions.solution, describe: 'Start from these changed files: a folder, zip or diff' },
  exercise: { type: 'boolean', describe: 'The 5:2:1 patch, with the budgets and sched() left for you to write' },
} as const;

type Arguments = InferredOptionTypes<typeof options> & { readonly dir: string };

function checkFlags(argv: Arguments): void {
  const stray = (['rebuild', 'sha256', 'password', 'solution'] as const).find((flag) => argv[flag] !== undefined);
  if (argv.image === undefined && stray) throw new InputError(`--${stray} needs --image with the course's disk`);
  if (argv.image !== undefined && !argv.rebuild?.trim()) {
    throw new InputError(
      '--image needs --rebuild, with the command line that builds and installs the kernel in the guest. ' +
        "It is in your course's notes, or in the disk's own manual",
    );
  }
  if (argv.exercise && argv.solution) throw new InputError('start from --exercise or from --solution, not from both');
}

function nextSteps({ dir, image, exercise }: Arguments): string[] {
  const enter = `  cd ${/^[\w./-]+$/.test(dir) ? dir : `"${dir}"`}`;
  if (image !== undefined && !exercise) {
    return [
      `Copied the sources of ${image} to ${dir}`,
      `The tutorial is ${packagePath('docs/course-tutorial.md')}`,
      `The scheduler is in ${join(dir, 'src/kernel/proc.c')}. To judge it each time that you save, run:`,
      enter,
      '  npx minix-sched judge --watch',
    ];
  }
  return [
    `Copied the ${exercise ? 'exercise' : 'scheduler patch'} to ${dir}`,
    ...(exercise ? [`The tutorial is ${packagePath('docs/tutorial.md')}`] : []),
    `${exercise ? 'Write the parts marked TO DO' : 'Edit the policies'} in ${join(dir, 'src/kernel/proc.c.patch')}, then run:`,
    enter,
    '  npx minix-sched boot --watch',
  ];
}

export const initCommand: CommandModule<object, Arguments> = {
  command: 'init <dir>',
  describe: "Make a project folder, from your course's disk or for Minnow",
  builder: (yargs) =>
    yargs
      .positional('dir', { type: 'string', demandOption: true, describe: 'A new or empty folder' })
      .options(options)
      .example('$0 init lab --image course.img --rebuild "COMMAND"', "Work on the sources of your course's MINIX")
      .example('$0 init my-scheduler --exercise', 'Write the 5:2:1 scheduler on Minnow')
      .example('$0 init my-scheduler', 'Get our finished scheduler to edit'),
  handler: async (argv) => {
    checkFlags(argv);
    await (await import('../project/create.ts')).createProject(argv.dir, { ...argv, onProgress: progress });
    endProgress();
    console.log(nextSteps(argv).join('\n'));
  },
};
