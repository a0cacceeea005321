import type { Chunk, Range, Source } from "./source.ts";

export type Mode = "text" | "binary";

export const COLUMNS = 80;

/** How rows are to be shown. */
export interface Look {
  /** The first column that shows. */
  readonly column: number;
  readonly tab: number;
  readonly base: "decimal" | "hex";
}

/** A file as numbered rows: lines of text, or sixteen bytes each. The first is 0. */
export interface Document {
  readonly mode: Mode;
  readonly source: Source;
  readonly isUtf8: boolean;
  /** How many rows there are, if that is known yet. */
  readonly count: number | undefined;
  /** The nearest row that there is. */
  nearest(row: number): Promise<number>;
  /** None past the end. */
  show(row: number, look: Look): Promise<string | undefined>;
  /** The bytes of the rows from `first` up to, but without, `end`. */
  ranges(first: number, end: number): Promise<Range[]>;
  /** Cut between characters. */
  chunks(from: number, to: number): AsyncIterable<Chunk>;
  placeOf(offset: number, look: Look): Promise<{ row: number; column: number }>;
}
