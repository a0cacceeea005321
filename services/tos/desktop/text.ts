/** Text files, whether an ST or the host's editor saved them. */
import { decodeAtari } from "../../../sdk/charset.ts";

const TAB_STOP = 8;
/** Longer lines are folded. */
const LONGEST_LINE = 240;
const UTF_16_MARKS: Readonly<Record<string, string>> = { "255,254": "utf-16le", "254,255": "utf-16be" };

/** ST text with accents is hardly ever valid UTF-8, so what is valid is taken as that. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder(UTF_16_MARKS[bytes.subarray(0, 2).join()] ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeAtari(bytes);
  }
}

/** Lines with one character to a column. */
export function displayLines(text: string): string[] {
  const lines: string[] = [];
  for (const line of text.normalize("NFC").split(/\r\n|\r|\n/)) {
    let shown = "";
    for (const character of line) {
      if (shown.length >= LONGEST_LINE) {
        lines.push(shown);
        shown = "";
      }
      if (character === "\t") shown += " ".repeat(TAB_STOP - shown.length % TAB_STOP);
      else shown += character < " " ? " " : character.length > 1 ? "?" : character;
    }
    lines.push(shown);
  }
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}
