import { Ascii } from "./ascii.ts";

/** One thing that a stream of console bytes asks for. An escape is named by its letter, with its parameter bytes. */
export type Vt52Command =
  | { readonly type: "character" | "control"; readonly code: number }
  | { readonly type: "escape"; readonly letter: string; readonly parameters: readonly number[] };

const PARAMETER_COUNTS: Readonly<Record<string, number>> = { Y: 2, b: 1, c: 1 };
/** Rows and columns are sent as characters, from the space on. */
export const VT52_ORIGIN = Ascii.space;

/** Splits console output into commands. A sequence may arrive in pieces. */
export class Vt52Parser {
  #sequence?: number[];

  /** Gives a command when `code` completes one. */
  feed(code: number): Vt52Command | undefined {
    if (!this.#sequence) {
      if (code !== Ascii.escape) return { type: code < Ascii.space ? "control" : "character", code };
      this.#sequence = [];
      return undefined;
    }
    this.#sequence.push(code);
    const [first, ...parameters] = this.#sequence;
    const letter = String.fromCharCode(first);
    if (parameters.length < (PARAMETER_COUNTS[letter] ?? 0)) return undefined;
    this.#sequence = undefined;
    return { type: "escape", letter, parameters };
  }
}
