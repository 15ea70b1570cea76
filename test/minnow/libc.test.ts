import { guestSuite } from './harness.ts';

guestSuite({ programs: ['libc'] });
