/** What CodeKeys' text files share: a heading, and then one thing on each line. */
import { z } from "zod";
import { InputError } from "trapline/sdk/errors.ts";
import { textLines } from "trapline/sdk/text-file.ts";
import { parseStroke, type Stroke } from "../strokes.ts";

export const LARGEST_FILE = 4 << 20;

const VERSION = 1;
const LONGEST_QUOTATION = 24;

export function refuse(reason: string): never {
  throw new InputError(reason);
}

/** For a message, which must stay one short line. */
export function quotation(text: string): string {
  return JSON.stringify(text.slice(0, LONGEST_QUOTATION));
}

export function checked<Value>(schema: z.ZodType<Value>, value: unknown): Value {
  const result = schema.safeParse(value);
  return result.success ? result.data : refuse(result.error.issues[0].message);
}

export function wholeNumber(what: string, min: number, max: number): z.ZodType<number> {
  const advice = `${what} must be a number from ${min} to ${max}`;
  return z.string(advice).regex(/^\d+$/, advice).transform(Number).pipe(
    z.number(advice).min(min, advice).max(max, advice),
  );
}

export function oneOf<const Word extends string>(what: string, words: readonly Word[]): z.ZodType<Word> {
  const advice = `${what} must be one of ${words.join(", ")}`;
  return z.string(advice).toLowerCase().pipe(z.enum(words, advice));
}

export function strokeIn(text: string): Stroke {
  return parseStroke(text) ?? refuse(`${quotation(text)} is no key; write one such as Ret, F1 or LS-Ctl-A`);
}

/** Checks the first line, and gives `take` the first word and the rest of each other. Remarks start with `#` or `;`. */
export function readLines(
  name: string,
  bytes: Uint8Array,
  checkHeading: (line: string) => void,
  take: (word: string, rest: string) => void,
): void {
  if (bytes.length > LARGEST_FILE) refuse(`${name} is larger than 4 MB`);
  const lines = textLines(bytes).map((line, index) => ({ text: line.trim(), number: index + 1 }))
    .filter(({ text }) => /^[^#;]/.test(text));
  checkHeading(lines[0]?.text ?? "");
  for (const { text, number } of lines.slice(1)) {
    const [, word, rest] = text.match(/^(\S+)\s*(.*)$/s)!;
    try {
      take(word, rest);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${name}, line ${number}: ${error.message}`) : error;
    }
  }
}

export function heading(kind: string): string {
  return `CODEKEYS ${kind} ${VERSION}`;
}

export function headingCheck(name: string, kind: string): (line: string) => void {
  return (line) => {
    const [, found, version] = line.toUpperCase().match(/^CODEKEYS\s+(\S+)\s+(\d+)$/) ?? [];
    if (found !== kind) {
      refuse(`${name} does not begin with "${heading(kind)}". The original CodeKeys' files cannot be read`);
    }
    if (Number(version) !== VERSION) refuse(`${name} is in version ${version} of its format; update Trapline`);
  };
}

export function joinLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\r\n`).join("");
}
