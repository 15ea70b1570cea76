import type { CommandModule, InferredOptionTypes } from 'yargs';
import { GuestError } from '../errors.ts';
import { checkOutputs, writeWhole } from '../host.ts';
import { DEFAULT_TIMEOUT, guestOptions } from './guest-options.ts';
import { resolveImage } from './image.ts';
import { endProgress, note } from './progress.ts';
import { addedPaths, readAdded } from './transfers.ts';

const options = {
  ...guestOptions,
  timeout: { ...guestOptions.timeout, describe: 'Guest seconds after which a piped line counts as hung' },
  manual: { type: 'boolean', default: false, describe: 'Leave the boot monitor and the login to you' },
} as const;

export const shellCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'shell',
  describe: "Use the guest's console in real time, or pipe lines to it; Ctrl-] leaves",
  builder: (yargs) =>
    yargs
      .options(options)
      .example('$0 shell', 'Type ./int1&;./cal1&;./io1& and press F1')
      .example('$0 shell --image a.img --save b.img', 'Work in your own system and keep the result'),
  handler: async (argv) => {
    const { save, password, manual, segmentLimits, timeout: seconds = DEFAULT_TIMEOUT } = argv;
    const copyIn = await readAdded(argv);
    const { bytes: image, name, inputs } = await resolveImage(argv, { allowUnbuilt: true });
    checkOutputs([save], [...inputs, ...addedPaths(argv)]);
    copyIn(image);
    const [{ runSession }, { openDisplay }, { KeyInput }] = await Promise.all([
      import('./shell-session.ts'),
      import('./shell-display.ts'),
      import('./shell-input.ts'),
    ]);
    endProgress();

    const input = new KeyInput(process.stdin);
    const display = openDisplay(process.stdout);
    const restoreTerminal = (): void => {
      process.off('exit', restoreTerminal);
      input.close();
      display.close();
    };
    process.on('exit', restoreTerminal);
    const session = runSession({
      image,
      name,
      input,
      display,
      password,
      manual,
      segmentLimits,
      seconds,
      save: save !== undefined,
    });
    const { image: result, failure } = await session.finally(restoreTerminal);

    // A sitting cannot be repeated, so its work is kept even when it ends badly.
    if (save !== undefined) writeWhole(save, result);
    if (failure && save !== undefined) {
      throw new GuestError(`saved ${save} as it was, without a clean shutdown, because ${failure.message}`);
    }
    if (failure) throw failure;
    if (save !== undefined) note(`Saved ${save}`);
  },
};
