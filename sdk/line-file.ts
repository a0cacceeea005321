/** Settings kept as text, one to a line, under a heading such as `POPIT 1` that gives the format and its version. */
import { InputError } from "./errors.ts";
import { textLines } from "./text-file.ts";

export interface LineFormat {
  readonly heading: string;
  readonly version: number;
  readonly mostBytes: number;
}

/**
 * Gives `read` each line's first word, in lower case, and the rest. It answers with what is wrong, if anything is. Blank
 * lines and those that start with `#` are skipped. Throws an `InputError` that names the file and the line.
 */
export function readLines(
  bytes: Uint8Array,
  name: string,
  { heading, version, mostBytes }: LineFormat,
  read: (word: string, rest: string) => string | void,
): void {
  if (bytes.length > mostBytes) throw new InputError(`${name} is larger than ${mostBytes >> 10} KB`);
  const [first, ...others] = textLines(bytes).flatMap((line, index) => {
    const text = line.trim(), [word] = text.split(/\s/, 1);
    return word === "" || word.startsWith("#")
      ? []
      : [{ number: index + 1, word: word.toLowerCase(), rest: text.slice(word.length).trim() }];
  });
  if (!first) return;
  if (first.word !== heading.toLowerCase() || !/^\d+$/.test(first.rest)) {
    throw new InputError(`${name} does not start with "${heading} ${version}"; the original's files cannot be read`);
  }
  if (Number(first.rest) > version) throw new InputError(`${name} is from a later version of Trapline`);
  for (const { number, word, rest } of others) {
    const fault = read(word, rest);
    if (fault) throw new InputError(`${name}, line ${number}: ${fault}`);
  }
}

export function writeLines({ heading, version }: LineFormat, lines: readonly string[]): string {
  return [`${heading} ${version}`, ...lines].map((line) => `${line}\r\n`).join("");
}
