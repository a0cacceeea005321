import type { Code } from "../wasm/code.ts";

/** The cycles that a block of code may use before its last instruction starts. Each way into the block checks it. */
export class Allowance {
  #cycles = 0;
  readonly #uses: ((cycles: number) => void)[] = [];

  /** Writes it as a constant, which follows as it is raised. */
  push(code: Code): void {
    const set = code.lateConstant();
    set(this.#cycles);
    this.#uses.push(set);
  }

  raiseTo(cycles: number): void {
    if (cycles <= this.#cycles) return;
    this.#cycles = cycles;
    for (const set of this.#uses) set(cycles);
  }
}
