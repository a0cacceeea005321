/** What goes to the printer. */
import { CHAIN_MARKS, headingLine, isEntry, type Slot, TITLE_LENGTH } from "./entry.ts";
import { formatKey } from "./hot-key.ts";
import { COLUMNS, ROWS, type Slots } from "./slots.ts";

const GAP = "    ";

/** A printer would take the arrows for commands. */
function printable(slot: Slot): string {
  const text = !slot ? "" : isEntry(slot) ? slot.title : headingLine(slot);
  return text.replaceAll(CHAIN_MARKS.next, "v").replaceAll(CHAIN_MARKS.loop, "^").padEnd(TITLE_LENGTH);
}

export function fullListing(slots: Slots): string[] {
  return Array.from(
    { length: ROWS },
    (_, row) => Array.from({ length: COLUMNS }, (_, column) => printable(slots[column * ROWS + row])).join(GAP),
  );
}

export function hotListing(slots: Slots): string[] {
  return slots.filter(isEntry).flatMap((entry) => entry.key ? printable(entry) + GAP + formatKey(entry.key) : []);
}

export function page(lines: readonly string[]): string {
  return `${lines.map((line) => `${line.replace(/\p{Cc}/gu, " ").trimEnd()}\r\n`).join("")}\f`;
}
