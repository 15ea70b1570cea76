#!/usr/bin/env node
import yargs from 'yargs';
import { InputError, MinixSchedError } from '../errors.ts';

try {
  await yargs(process.argv.slice(2))
    .scriptName('minix-sched')
    .demandCommand(1, 'name a command; --help lists them')
    .strict()
    .fail((message, error) => {
      throw error ?? new InputError(message);
    })
    .parseAsync();
} catch (error) {
  const known = error instanceof MinixSchedError;
  console.error('minix-sched:', known ? error.message : error);
  process.exitCode = known ? error.exitStatus : 3;
}
