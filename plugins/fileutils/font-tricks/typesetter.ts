/** Turns text into an Epson FX-80's graphics, a character at a time, so that nothing is ever held back. */

export type PrintSize = "Small" | "Large";

export interface Style {
  /** Eight rows for each of 256 characters. */
  readonly glyphs: Uint8Array;
  readonly size: PrintSize;
  readonly tabSpacing: number;
}

const Code = { tab: 9, lineFeed: 10, formFeed: 12, return: 13, escape: 27, space: 32 } as const;
const GRAPHICS = [Code.escape, "*".charCodeAt(0)];
/** The mode of ESC *, and how many characters of eight dots then fill the line of eight inches. */
const SIZES = { Small: { mode: 1, columns: 120 }, Large: { mode: 4, columns: 80 } } as const;
const CELL = 8;

export class Typesetter {
  #column = 0;
  #escaped = false;

  /** What to send in a byte's place. Control codes, and the letter after an ESC, go through as they are. */
  set(byte: number, style: Style): number[] {
    const isCommand = this.#escaped;
    this.#escaped = byte === Code.escape && !isCommand;
    if (isCommand) return [byte];
    if (byte === Code.tab) {
      const spaces = style.tabSpacing - this.#column % style.tabSpacing;
      return Array.from({ length: spaces }, () => this.#draw(Code.space, style)).flat();
    }
    if (byte >= Code.space) return this.#draw(byte, style);
    if (byte === Code.return || byte === Code.lineFeed || byte === Code.formFeed) this.#column = 0;
    return [byte];
  }

  #draw(character: number, { glyphs, size }: Style): number[] {
    const { mode, columns } = SIZES[size];
    // The printer wraps text by itself, but drops graphics that pass the margin.
    const wraps = this.#column >= columns;
    this.#column = wraps ? 1 : this.#column + 1;
    const rows = [...glyphs.subarray(character * CELL, (character + 1) * CELL)];
    const dots = rows.map((_, x) => rows.reduce((pins, row) => pins << 1 | row >> CELL - 1 - x & 1, 0));
    return [...wraps ? [Code.return, Code.lineFeed] : [], ...GRAPHICS, mode, CELL, 0, ...dots];
  }
}
