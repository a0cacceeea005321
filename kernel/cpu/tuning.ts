/** When an engine finds it worth writing code, and which. Tests change it, to meet every case soon. */
export interface Tuning {
  /** How many instructions are run directly before any handler is written. */
  readonly directRuns: number;
  /** How often code is interpreted before the JIT compiles it. */
  readonly threshold: number;
  /** How many instructions are interpreted before anything is compiled. */
  readonly warmUp: number;
  /** While the budgets are shorter than this on average, code is compiled as stretches. */
  readonly shortBudget: number;
}

export const USUAL_TUNING: Tuning = {
  // Enough for a program that prints a line or two.
  directRuns: 200,
  // Compiling an instruction costs about as much as interpreting it this often.
  threshold: 12_000,
  // And the first regions, for which the compiler's own code is cold, as much as interpreting this many.
  warmUp: 1_500_000,
  // A stretch runs a little slower than a structured region, and makes up for that if it is interrupted every few lines.
  shortBudget: 6_000,
};
