import { setImmediate } from "node:timers/promises";
import type { Machine } from "../kernel/machine.ts";

/** How long the host's sockets, pipes, timers and signals may be kept waiting. */
const LONGEST_TURN_MS = 8;

/**
 * Runs a machine in slices, and shares the host with it. A system call may cost the host far more than it costs the
 * guest, so a slice that takes too long is broken off at a call. The rest of it comes next: where slices end is
 * something that a guest can feel, and must not depend on the host's speed.
 */
export class Slices {
  #turnStart = NaN;
  /** The cycle at which the slice that was broken off ends. */
  #unfinished?: number;
  #isRunning = false;

  constructor(private readonly machine: Machine) {
    this.beginTurn();
    const breakOffIfDue = (): void => {
      if (!this.#isRunning || this.isBrokenOff || !this.isTurnOver) return;
      this.#unfinished = machine.cpu.cycles;
      machine.leave();
    };
    machine.traps.watchers.push(breakOffIfDue);
    // One call may print megabytes.
    machine.events.on("printer", breakOffIfDue);
  }

  get isBrokenOff(): boolean {
    return this.#unfinished !== undefined;
  }

  /** Each system call asks, and `Date` is much quicker than `performance`. A clock that is set back only ends a turn early. */
  get isTurnOver(): boolean {
    return Math.abs(Date.now() - this.#turnStart) >= LONGEST_TURN_MS;
  }

  /** Call it when the host has had its turn. */
  beginTurn(): void {
    this.#turnStart = Date.now();
  }

  async letHostRun(): Promise<void> {
    await setImmediate();
    this.beginTurn();
  }

  /** Runs the rest of a slice that was broken off, or else a new one up to `cycle`. */
  run(cycle: number): void {
    const { machine } = this, end = Math.min(this.#unfinished ?? cycle, cycle);
    this.#unfinished = undefined;
    this.#isRunning = true;
    try {
      machine.runUntil(end);
    } finally {
      this.#isRunning = false;
    }
    // A hold would have ended the slice anyway.
    this.#unfinished = this.isBrokenOff && !machine.held && machine.cpu.cycles < end ? end : undefined;
  }
}
