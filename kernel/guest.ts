import type { Memory } from "./bus/memory.ts";
import type { Cpu } from "./cpu/cpu.ts";
import { FRAME_BYTES, StatusBit } from "./exceptions.ts";
import type { Routine, Step } from "./routines.ts";

export interface Registers {
  readonly d: readonly number[];
  /** a0 to a6. */
  readonly a: readonly number[];
  readonly usp: number;
  readonly ssp: number;
  readonly sr: number;
  readonly pc: number;
}

const LINE_A_MASK = 0xf000;
const LINE_A = 0xa000;
/** An exception frame is the status register, then the return address. */
const FRAME_PC = 2;

/** A long as two arguments' worth of words. */
export function long(value: number): [number, number] {
  return [value >>> 16, value & 0xffff];
}

/** The ways in which a routine calls guest code, waits, and deals with the exception frame that it was entered with. */
export class Guest {
  /** What a waiting routine does between looks. A multitasking layer replaces it to run another process. */
  idle: () => Routine = () => this.sleep();

  readonly #cpu: Cpu;
  readonly #memory: Memory;
  readonly #hold: (work: Promise<unknown>) => void;
  #sleepingAt?: number;

  constructor(cpu: Cpu, memory: Memory, hold: (work: Promise<unknown>) => void) {
    this.#cpu = cpu;
    this.#memory = memory;
    this.#hold = hold;
  }

  /** Calls a subroutine with `words` on the stack, and gives d0. */
  *call(address: number, words: readonly number[] = []): Routine<number> {
    const cpu = this.#cpu;
    this.#push(words);
    yield (gate) => {
      cpu.push32(gate);
      cpu.pc = address;
    };
    cpu.a[7] += words.length * 2;
    return cpu.d[0];
  }

  /** Takes a trap with `words` on the stack, and gives d0. With `handler`, enters the vector's chain at that address. */
  *trap(exception: number, words: readonly number[] = [], handler?: number): Routine<number> {
    const cpu = this.#cpu;
    this.#push(words);
    yield (gate) => {
      cpu.pc = gate;
      if (handler === undefined) return cpu.raise(exception);
      this.pushFrame(gate);
      cpu.pc = handler;
    };
    cpu.a[7] += words.length * 2;
    return cpu.d[0];
  }

  /** Runs `routine`, then puts the data and address registers back. */
  *preserving<Result>(routine: Routine<Result>): Routine<Result> {
    // By hand: a typed array's own `slice` and `set` take longer than all the rest of a short call.
    const { d, a } = this.#cpu, kept: number[] = [];
    for (let n = 0; n < 8; n++) kept.push(d[n], a[n]);
    const result = yield* routine;
    for (let n = 0; n < 8; n++) d[n] = kept[2 * n];
    for (let n = 0; n < 7; n++) a[n] = kept[2 * n + 1];
    return result;
  }

  /** Skips to the machine's next event. Interrupts are taken meanwhile. */
  sleep(): Routine {
    return this.#sleepBy((gate) => this.#sleepAt(gate));
  }

  *#sleepBy(step: Step): Routine {
    try {
      yield step;
    } finally {
      this.#sleepingAt = undefined;
    }
  }

  /** Whether the CPU stands in `sleep`, with nothing to do. */
  get asleep(): boolean {
    return this.#cpu.pc === this.#sleepingAt;
  }

  /** Lets whatever holds the machine finish. No time passes. */
  *pause(): Routine {
    yield (gate) => void (this.#cpu.pc = gate);
  }

  /** For the system's own waits, during which no other process may run. */
  *waitUntil(condition: () => boolean): Routine {
    let isMet = false, failure: { error: unknown } | undefined;
    const step: Step = (gate) => this.#sleepAt(gate);
    step.repeats = () => {
      this.#sleepingAt = undefined;
      try {
        return !(isMet = condition());
      } catch (error) {
        // It is the routine's to handle.
        failure = { error };
        return false;
      }
    };
    // A routine that wraps its callee's steps may leave `repeats` unasked.
    while (!isMet && !condition()) {
      yield* this.#sleepBy(step);
      if (failure) throw failure.error;
    }
  }

  #sleepAt(gate: number): void {
    this.#cpu.pc = this.#sleepingAt = gate;
    this.#cpu.sleep();
  }

  /** Waits for host work, with emulated time stopped. */
  *wait<Result>(work: Promise<Result>): Routine<Result> {
    let outcome: () => Result;
    this.#hold(work.then((value) => outcome = () => value, (error) =>
      outcome = () => {
        throw error;
      }));
    yield* this.pause();
    return outcome!();
  }

  /** Where the arguments of the trap whose frame is on top of the stack begin. */
  get argumentsAddress(): number {
    const frame = this.#cpu.a[7];
    return this.#memory.read16(frame) & StatusBit.supervisor ? frame + FRAME_BYTES : this.#cpu.usp;
  }

  /** The return address in that frame. For Line-A it is the address of the opcode. */
  get returnAddress(): number {
    return this.#memory.read32(this.#cpu.a[7] + FRAME_PC);
  }

  /**
   * Sends the trap whose frame is on top of the stack on to `handler`, and gives d0 when that returns. The frame is then
   * on the stack again, so the call can be answered, or passed on once more.
   */
  *passOn(handler: number, lineA = false): Routine<number> {
    const cpu = this.#cpu, memory = this.#memory;
    const caller = this.returnAddress;
    yield (gate) => {
      if (lineA) memory.write16(gate - 2, memory.read16(caller) & ~LINE_A_MASK | LINE_A);
      memory.write32(cpu.a[7] + FRAME_PC, lineA ? gate - 2 : gate);
      cpu.pc = handler;
      return lineA ? caller + 2 : caller;
    };
    this.pushFrame(caller);
    return cpu.d[0];
  }

  /** Returns from the trap whose frame is on top of the stack, with `result` in d0 if there is one. */
  answer(result?: number, lineA = false): void {
    if (result !== undefined) this.#cpu.d[0] = result;
    this.#cpu.returnFromException();
    if (lineA) this.#cpu.pc += 2;
  }

  saveRegisters(): Registers {
    const { d, a, usp, ssp, sr, pc } = this.#cpu;
    return { d: [...d], a: [...a.subarray(0, 7)], usp, ssp, sr, pc };
  }

  restoreRegisters({ d, a, usp, ssp, sr, pc }: Registers): void {
    const cpu = this.#cpu;
    cpu.sr = sr;
    cpu.d.set(d);
    cpu.a.set(a);
    cpu.usp = usp;
    cpu.ssp = ssp;
    cpu.pc = pc;
  }

  #push(words: readonly number[]): void {
    for (let i = words.length - 1; i >= 0; i--) this.#cpu.push16(words[i] & 0xffff);
  }

  /** Stacks a frame as a trap would, and enters supervisor mode. */
  pushFrame(returnAddress: number): void {
    const cpu = this.#cpu, sr = cpu.sr;
    cpu.sr = sr & ~StatusBit.trace | StatusBit.supervisor;
    cpu.push32(returnAddress);
    cpu.push16(sr);
  }
}
