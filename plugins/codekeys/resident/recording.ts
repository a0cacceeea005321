import { LONGEST, MOST_STEPS, type Step } from "../macros.ts";

/** The events of one recording. Times are in milliseconds. */
export class Recording {
  readonly steps: Step[] = [];

  /** When the last event came; none before the first. */
  #last?: number;

  constructor(readonly isTimed: boolean, private readonly room: number = MOST_STEPS) {}

  get isFull(): boolean {
    return this.steps.length >= this.room;
  }

  /** A key or a click. */
  add(step: Step, now: number): void {
    let gap = this.isTimed ? Math.round((now - (this.#last ?? now)) / 10) : 0;
    for (; gap > 0; gap -= LONGEST.delay) this.insert({ kind: "delay", hundredths: Math.min(gap, LONGEST.delay) });
    this.insert(step);
    this.#last = now;
  }

  /** An event that takes no part in the timing. */
  insert(step: Step): void {
    if (!this.isFull) this.steps.push(step);
  }

  /** Leaves out time that will pass by itself on playback, or not at all. */
  skip(milliseconds: number): void {
    if (this.#last !== undefined) this.#last += milliseconds;
  }
}
