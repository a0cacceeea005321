import { CYCLES_PER_SECOND } from "../clock.ts";
import type { Alarm } from "../scheduler.ts";
import { Chip, type Timebase } from "./chip.ts";
import { MFP_CLOCK_HZ, TIMER_MODE, TIMER_PRESCALERS } from "./mfp-registers.ts";

/** CPU cycles per count in each mode; 0 where the clock is not what is counted. */
const CYCLES_PER_COUNT = Float64Array.from(
  { length: 16 },
  (_, mode) => TIMER_PRESCALERS[mode & 7] * CYCLES_PER_SECOND / MFP_CLOCK_HZ,
);

/** One beat of the MFP's clock. The prescaler has already had one when the write that starts it ends. */
const BEAT = CYCLES_PER_SECOND / MFP_CLOCK_HZ;
/** The MFP takes a beat to ask for an interrupt, and the CPU looks four cycles before an instruction ends. */
export const INTERRUPT_DELAY = BEAT + 4;
/** In place of a time-out, while a pulse-width mode waits for its pulse. */
const GATED = -1;

/** Keeps rounding errors from showing as a count too many. */
const EPSILON = 1e-3;

interface TimerState {
  mode: number;
  /** 1 to 256. */
  reload: number;
  /** The counter, while the clock does not drive it. */
  count: number;
  /** The cycle, with its fraction, of the next time-out while the clock does. */
  timeout: number;
  interrupting: boolean;
}

/**
 * One of the MFP's four timers. It has an alarm only while its interrupt is enabled; otherwise its count is worked
 * out when it is read.
 */
export class MfpTimer extends Chip<TimerState> {
  readonly #interrupt: () => void;
  readonly timeOutAlarm: Alarm = this.alarm(() => {
    this.catchUp();
    this.#arm();
  });

  constructor(time: Timebase, interrupt: () => void) {
    super(time, { mode: TIMER_MODE.stopped, reload: 256, count: 256, timeout: 0, interrupting: false });
    this.#interrupt = interrupt;
  }

  get mode(): number {
    return this.state.mode;
  }

  get isInterrupting(): boolean {
    return this.state.interrupting;
  }

  get measuresPulses(): boolean {
    return this.state.mode > TIMER_MODE.eventCount;
  }

  /** Cycles between time-outs; 0 unless the clock drives the timer. */
  get period(): number {
    return this.state.reload * this.#step;
  }

  /** How many events it will count before one makes it interrupt. */
  get quietEvents(): number {
    const { mode, count, interrupting } = this.state;
    return mode !== TIMER_MODE.eventCount ? 0 : interrupting ? count - 1 : Infinity;
  }

  /** Shortly before the clock next changes the counter. */
  get nextCount(): number {
    const step = this.#step, { timeout } = this.state;
    return step === 0 ? Infinity : timeout - Math.max(0, Math.floor((timeout - this.clock.cycles) / step)) * step - 1;
  }

  /** When the CPU hears of the next time-out. */
  get #interruptCycle(): number {
    return Math.ceil(this.state.timeout + INTERRUPT_DELAY);
  }

  get #step(): number {
    return this.state.timeout === GATED ? 0 : CYCLES_PER_COUNT[this.state.mode];
  }

  /** A pulse-width mode begins with its gate shut. */
  setMode(mode: number): void {
    const state = this.state, now = this.clock.cycles;
    if (mode === state.mode) return;
    state.count = this.#count(now);
    state.mode = mode;
    this.#countFrom(this.measuresPulses ? undefined : now - BEAT);
  }

  /** In a pulse-width mode, lets the clock through from the cycle `at`, or holds it back. */
  setGate(open: boolean, at: number): void {
    if (!this.measuresPulses || open === (this.state.timeout !== GATED)) return;
    this.state.count = this.#count(at);
    this.#countFrom(open ? at : undefined);
  }

  setInterrupting(interrupting: boolean): void {
    if (interrupting === this.state.interrupting) return;
    this.catchUp();
    this.state.interrupting = interrupting;
    this.#arm();
  }

  readData(): number {
    return this.#count(this.clock.cycles) & 0xff;
  }

  /** A running timer takes the new value at its next time-out. */
  writeData(value: number): void {
    this.catchUp();
    this.state.reload = value || 256;
    if (this.state.mode === TIMER_MODE.stopped) this.state.count = this.state.reload;
  }

  /** All but the last must be quiet. */
  countEvents(count: number): void {
    const state = this.state;
    if (state.mode !== TIMER_MODE.eventCount || (state.count -= count) > 0) return;
    state.count = state.count === 0 ? state.reload : state.reload - -state.count % state.reload;
    if (state.interrupting) this.#interrupt();
  }

  /** Takes the time-outs that have come by `now`. */
  catchUp(now: number = this.clock.cycles): void {
    const state = this.state;
    if (now < state.timeout) return;
    const period = this.period, late = now - state.timeout;
    if (period === 0) return;
    state.timeout += late < period ? period : (Math.floor(late / period) + 1) * period;
    if (state.interrupting) this.#interrupt();
  }

  /** In place of the interrupts that are due: says how many they are. */
  takeTimeOuts(): number {
    const state = this.state, now = this.clock.cycles, period = this.period;
    if (this.timeOutAlarm.due > now) return 0;
    let count = 0;
    // One by one, so that the sum is rounded alike however many are taken at once.
    for (; this.#interruptCycle <= now; count++) state.timeout += period;
    this.#arm();
    return count;
  }

  #countFrom(start: number | undefined): void {
    const state = this.state;
    state.timeout = start === undefined ? GATED : start + state.count * CYCLES_PER_COUNT[state.mode];
    this.#arm();
  }

  #count(now: number): number {
    const step = this.#step;
    if (step === 0) return this.state.count;
    this.catchUp(now);
    return Math.max(1, Math.ceil((this.state.timeout - now) / step - EPSILON));
  }

  #arm(): void {
    this.timeOutAlarm.set(this.state.interrupting && this.period > 0 ? this.#interruptCycle : Infinity);
  }
}
