import { guestSuite } from './harness.ts';

guestSuite({ programs: ['mm/process', 'mm/exec', 'mm/signal', 'mm/abuse'], groups: false, seconds: 120 });
