/** What is on a sheet of paper. A page keeps marks, not pixels, so a long listing costs little until it is drawn. */

/** Steps of the head to an inch. Every pitch and graphics density is a whole number of them. */
export const ACROSS = 720;
/** Steps of the paper to an inch. */
export const DOWN = 216;
/** The pins are 1/72 inch apart. */
export const PIN = DOWN / 72;
export const PIN_COUNT = 9;
export const PAPER_WIDTH = 8.5 * ACROSS;
export const PRINT_WIDTH = 8 * ACROSS;
/** From the paper's left edge to the head's home. */
export const PAPER_MARGIN = (PAPER_WIDTH - PRINT_WIDTH) / 2;

export interface TextStyle {
  /** The width of one character, in steps. */
  readonly advance: number;
  readonly lineSpacing: number;
  readonly emphasized: boolean;
  readonly doubleStrike: boolean;
  readonly italic: boolean;
  readonly underline: boolean;
  readonly script: "normal" | "super" | "sub";
  /** The pin columns of a character that the program has downloaded. */
  readonly pattern: Uint16Array | undefined;
}

/** A run of characters in one style. `x` counts from the head's home, and `y` is the top pin's place on the page. */
export interface TextMark {
  readonly kind: "text";
  readonly x: number;
  readonly y: number;
  readonly style: TextStyle;
  text: string;
}

/** One pass of bit-image graphics. Bit 8 of a column is the top pin, and bit 0 the ninth. */
export interface ImageMark {
  readonly kind: "image";
  readonly x: number;
  readonly y: number;
  readonly pitch: number;
  readonly dotWidth: number;
  readonly columns: Uint16Array;
}

export type Mark = TextMark | ImageMark;

export interface Page {
  /** In steps of the paper. */
  readonly height: number;
  readonly marks: readonly Mark[];
}

/** A page's own text, without any that only hangs over from the page before. */
export function textMarks(page: Page): TextMark[] {
  return page.marks.filter((mark): mark is TextMark => mark.kind === "text" && mark.y >= 0);
}
