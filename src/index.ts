export { BuildError, GuestError, InputError, MinixSchedError } from './errors.ts';
