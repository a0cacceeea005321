import { encodeAtari } from "trapline/sdk/charset.ts";
import { InputError } from "trapline/sdk/errors.ts";
import type { Document } from "./document.ts";
import { RADIX } from "./hex.ts";
import { type Match, Matcher } from "./matcher.ts";
import { Before, compileExpression, compileLiteral, type Node, type Rules } from "./pattern.ts";

export const QUERY_COUNT = 10;
export const LONGEST_QUERY = 59;
const MOST_BYTES = 20;
const HIGHEST_BYTE = 0xff;

export const SYNTAXES = { text: ["string", "regex"], binary: ["string", "decimal", "hex"] } as const;

export interface Query extends Rules {
  readonly text: string;
  readonly syntax: typeof SYNTAXES[keyof typeof SYNTAXES][number];
}

export const BLANK_QUERY: Query = { text: "", syntax: "string", matchCase: false, wholeWord: false };

/** Reads "27, 64". Throws an `InputError` that names the fault. */
export function parseBytes(text: string, base: keyof typeof RADIX, most: number): number[] {
  const words = text.trim() === "" ? [] : text.split(",").map((word) => word.trim());
  if (words.length > most) throw new InputError(`There may be at most ${most} bytes`);
  return words.map((word) => {
    if (/^(\$|0x)/i.test(word)) throw new InputError(`Write ${word} without its $ or 0x`);
    const value = (base === "hex" ? /^[\da-f]+$/i : /^\d+$/).test(word) ? parseInt(word, RADIX[base]) : Infinity;
    if (value > HIGHEST_BYTE) throw new InputError(`"${word}" is not a ${base} byte. Put commas between bytes`);
    return value;
  });
}

/** Throws an `InputError` that names the fault. */
export function compile(query: Query): Node {
  const { text, syntax } = query, isBytes = syntax === "decimal" || syntax === "hex";
  if ((isBytes ? text.trim() : text) === "") throw new InputError("There is nothing to search for");
  if (isBytes) return compileLiteral(parseBytes(text, syntax, MOST_BYTES), { matchCase: true, wholeWord: false });
  return syntax === "regex" ? compileExpression(text, query) : compileLiteral(encodeAtari(text), query);
}

export class Search {
  readonly #matcher: Matcher;

  constructor(private readonly document: Document, query: Query) {
    this.#matcher = new Matcher(compile(query), document);
  }

  /** The first match from the start of a row on; or else the one after `last`, which lies in that row. */
  async find(row: number, last?: Match): Promise<Match | undefined> {
    const isText = this.document.mode === "text", wasEmpty = last && last.end.offset === last.start;
    // Runs of bytes may overlap. After a match of nothing, the rest of its line would all match too.
    const resume = isText ? last?.end : last && { offset: last.start + 1, before: Before.other };
    for (const [start, end] of await this.document.ranges(wasEmpty ? row + 1 : row, Infinity)) {
      const from = resume && resume.offset > start ? resume : { offset: start, before: Before.lineStart };
      const match = await this.#matcher.find(from, end);
      if (match) return match;
    }
  }
}
