import { JOURNAL_OFFSET, JOURNAL_WORDS } from "./address-space.ts";

/**
 * Told of the writes that changed a register: the entries of `journal` from 1 up to `end`. The CPU's budget reaches zero
 * at the cycle `budgetEnd`.
 */
export type LatchListener = (journal: Int32Array, end: number, budgetEnd: number) => void;

/** An entry of the journal: the CPU's budget at the write, then the register's index above its value. */
export const ENTRY_WORDS = 2;
export const LATCH_SHIFT = 16;
export const LATCH_BITS = 0xffff;
/** With more words in use, the journal has no room for a long. */
export const FULL_JOURNAL = JOURNAL_WORDS - 2 - 2 * ENTRY_WORDS;
/** The journal's last word, which is not zero while writes to the switches may wait there. */
export const TAKES_SWITCHES = JOURNAL_WORDS - 1;

export interface LatchWiring {
  readonly start: number;
  readonly count: number;
  /** All that a register keeps. */
  readonly bits: number;
  /** The addresses of byte registers whose writes can join the journal at times. Their indices follow the latches'. */
  readonly switches: readonly number[];
}

/**
 * A row of word registers that only hold what is written, and are reached with RAM's timing: the palette, which a demo
 * may write thousands of times in a frame. The engines reach them in storage, at their own addresses, and put each
 * change in a journal. The chip is told before anything else can look.
 */
export class Latches {
  readonly #view: DataView;
  /** Its first word says how many more are in use. */
  readonly #journal: Int32Array;
  readonly #listener: LatchListener;

  constructor(storage: ArrayBuffer, readonly wiring: LatchWiring, listener: LatchListener) {
    this.#view = new DataView(storage);
    this.#journal = new Int32Array(storage, JOURNAL_OFFSET, JOURNAL_WORDS);
    this.#listener = listener;
  }

  /** For the chip, once it is sure that no write to a switch can matter to the CPU before the end of this slice. */
  takeSwitches(): void {
    this.#journal[TAKES_SWITCHES] = 1;
  }

  /** For the engine, wherever anything else may happen. */
  refuseSwitches(): void {
    this.#journal[TAKES_SWITCHES] = 0;
  }

  get hasNews(): boolean {
    return this.#journal[0] !== 0;
  }

  get isFull(): boolean {
    return this.#journal[0] > FULL_JOURNAL;
  }

  holds(address: number): boolean {
    return address >= this.wiring.start && address < this.wiring.start + 2 * this.wiring.count;
  }

  read(index: number): number {
    return this.#view.getInt16(this.wiring.start + 2 * index) & LATCH_BITS;
  }

  /** For a change that the engines did not make. */
  hold(index: number, value: number): void {
    this.#view.setUint16(this.wiring.start + 2 * index, value);
  }

  /** Empties the journal. */
  tell(budgetEnd: number): void {
    const journal = this.#journal, end = journal[0];
    journal[0] = 0;
    this.#listener(journal, end, budgetEnd);
  }
}
