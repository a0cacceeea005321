import { CYCLES_PER_SECOND } from "../clock.ts";
import { Chip, type Timebase } from "./chip.ts";
import { MFP_CLOCK_HZ, TIMER_MODE, TIMER_PRESCALERS } from "./mfp-registers.ts";

/** CPU cycles per count in each mode; 0 where the clock is not what is counted. */
const CYCLES_PER_COUNT = Float64Array.from(
  { length: 16 },
  (_, mode) => TIMER_PRESCALERS[mode & 7] * CYCLES_PER_SECOND / MFP_CLOCK_HZ,
);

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
 * out when it is read. The pulse-width modes count like the delay modes.
 */
export class MfpTimer extends Chip<TimerState> {
  readonly #interrupt: () => void;
  readonly #alarm = this.alarm(() => {
    this.#catchUp();
    this.#arm();
  });

  constructor(time: Timebase, interrupt: () => void) {
    super(time, { mode: TIMER_MODE.stopped, reload: 256, count: 256, timeout: 0, interrupting: false });
    this.#interrupt = interrupt;
  }

  get mode(): number {
    return this.state.mode;
  }

  /** Cycles between time-outs; 0 unless the clock drives the timer. */
  get period(): number {
    return this.state.reload * CYCLES_PER_COUNT[this.state.mode];
  }

  setMode(mode: number): void {
    const state = this.state;
    if (mode === state.mode) return;
    state.count = this.#count();
    state.mode = mode;
    state.timeout = this.clock.cycles + state.count * CYCLES_PER_COUNT[mode];
    this.#arm();
  }

  setInterrupting(interrupting: boolean): void {
    if (interrupting === this.state.interrupting) return;
    this.#catchUp();
    this.state.interrupting = interrupting;
    this.#arm();
  }

  readData(): number {
    return this.#count() & 0xff;
  }

  /** A running timer takes the new value at its next time-out. */
  writeData(value: number): void {
    this.#catchUp();
    this.state.reload = value || 256;
    if (this.state.mode === TIMER_MODE.stopped) this.state.count = this.state.reload;
  }

  countEvent(): void {
    const state = this.state;
    if (state.mode !== TIMER_MODE.eventCount || --state.count > 0) return;
    state.count = state.reload;
    if (state.interrupting) this.#interrupt();
  }

  #count(): number {
    const step = CYCLES_PER_COUNT[this.state.mode];
    if (step === 0) return this.state.count;
    this.#catchUp();
    return Math.max(1, Math.ceil((this.state.timeout - this.clock.cycles) / step - EPSILON));
  }

  #catchUp(): void {
    const state = this.state;
    const period = this.period;
    const late = this.clock.cycles - state.timeout;
    if (period === 0 || late < 0) return;
    state.timeout += (Math.floor(late / period) + 1) * period;
    if (state.interrupting) this.#interrupt();
  }

  #arm(): void {
    this.#alarm.set(this.state.interrupting && this.period > 0 ? Math.ceil(this.state.timeout) : Infinity);
  }
}
