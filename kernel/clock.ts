/** The 68000's clock in a PAL ST. All of the machine's time is counted in these cycles. */
export const CYCLES_PER_SECOND = 8_021_248;

/** What chips and the scheduler need from the CPU, which keeps the time. */
export interface Clock {
  /** Cycles since power-on. */
  readonly cycles: number;
  /** Lets time pass inside the current instruction or host call: wait states, or the cost of a system call. */
  spend(cycles: number): void;
  /** Ends the running slice at the first instruction boundary at or after `cycle`, if it would have ended later. */
  stopAt(cycle: number): void;
}

export function millisecondsToCycles(milliseconds: number): number {
  return Math.round(milliseconds * CYCLES_PER_SECOND / 1000);
}

export function cyclesToMilliseconds(cycles: number): number {
  return cycles * 1000 / CYCLES_PER_SECOND;
}
