// The interval timer and the real-time clock, each asked exactly when it has something to do.
import type { Clock } from './clock.ts';
import type { Cpu } from './internals.ts';
import { ADDRESS, FLAG, PIC, type State } from './layout.ts';

const PIT_COUNTS_PER_MS = 1193.1816666;
/**
 * Stock's kernel names the process that pays a little before it switches to it, and nobody outside can tell whose a
 * tick in between is. So a tick waits until the kernel is left, for this many instructions at most.
 */
const LONGEST_HOLD = 1024;
const HOLD_STEP = 16;
const isTimerPort = (port: number): boolean => (port >= 0x40 && port <= 0x43) || port === 0x70 || port === 0x71;

export class Timers {
  /** When `run` must be called next. */
  nextDue = 0;
  /** When the guest was last seen to have taken its tick. */
  lastTickTaken = 0;
  readonly #devices: Cpu['devices'];
  readonly #clock: Clock;
  readonly #tickWaits: () => boolean;
  readonly #isInOpenKernel: () => boolean;
  #held = 0;

  constructor(cpu: Cpu, state: State, clock: Clock) {
    const pic = cpu.get_pic_addr_master();
    this.#devices = cpu.devices;
    this.#clock = clock;
    this.#tickWaits = () => (state.byte(pic + PIC.requests) & 1) !== 0;
    this.#isInOpenKernel = () =>
      state.byte(ADDRESS.protectedMode) !== 0 &&
      state.byte(ADDRESS.ring) === 0 &&
      state.byte(ADDRESS.halted) === 0 &&
      (state.word(ADDRESS.flags) & FLAG.interrupts) !== 0;
  }

  /** Has the timers run after this instruction, if it may set one or prepares to read the calendar. */
  onPortWrite(port: number): void {
    if (!isTimerPort(port)) return;
    this.nextDue = this.#clock.now;
    this.#clock.stopBy(this.nextDue);
  }

  run(): void {
    const { pit, rtc } = this.#devices;
    const clock = this.#clock;
    // The real-time clock knows only whole milliseconds.
    this.nextDue = clock.in(Math.max(1, rtc.timer()));
    // Asked between ticks, v86's timer would withdraw a tick that the guest has not taken yet.
    if (pit.counter_enabled[0] && pit.did_rollover(0, clock.milliseconds)) {
      this.#held = this.#held < LONGEST_HOLD && this.#isInOpenKernel() ? this.#held + HOLD_STEP : 0;
      if (this.#held > 0) {
        this.nextDue = clock.now + HOLD_STEP;
        return;
      }
      if (!this.#tickWaits()) this.lastTickTaken = clock.now;
      pit.timer(clock.milliseconds, false);
    }
    if (!pit.counter_enabled[0]) return;
    const tickMs = (pit.counter_start_time[0] ?? 0) + ((pit.counter_start_value[0] ?? 0) + 1) / PIT_COUNTS_PER_MS;
    this.nextDue = Math.min(this.nextDue, Math.max(clock.now + 1, Math.ceil(tickMs * clock.perMillisecond)));
  }
}
