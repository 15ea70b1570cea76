// The options that `shell` and `run` share.
import { InputError } from '../errors.ts';
import { imageOptions, programOption } from './image.ts';
import { quantity, text } from './options.ts';
import { addOption } from './transfers.ts';

export const DEFAULT_TIMEOUT = 3600;

function timeout(value: string | string[]): number {
  const seconds = quantity('timeout', 's', String(DEFAULT_TIMEOUT))(value);
  if (seconds === 0) throw new InputError('--timeout must be above 0');
  return seconds;
}

export const guestOptions = {
  ...imageOptions,
  program: programOption,
  add: addOption,
  save: { type: 'string', coerce: text('save'), describe: 'Shut down cleanly at the end and save the disk here' },
  timeout: {
    type: 'string',
    coerce: timeout,
    describe: 'Guest seconds after which a command counts as hung',
    defaultDescription: String(DEFAULT_TIMEOUT),
  },
} as const;
