import type { Cell } from "trapline/views";
import { headingLine, isEntry, type Slot, TITLE_LENGTH, withoutMark } from "../model/entry.ts";
import { formatKey } from "../model/hot-key.ts";
import { modifierBoxes } from "./pictures.ts";

/** In characters, and in lines. */
export const CELL = { cellWidth: 26.5, cellHeight: 1.125 } as const;

export function cellOf(slot: Slot): Exclude<Cell, string> {
  if (!slot) return { text: "", label: "Blank" };
  if (!isEntry(slot)) {
    return { text: headingLine(slot, Math.floor(CELL.cellWidth) - 1), label: slot.text, bold: true, align: "center" };
  }
  const { title, key } = slot, label = withoutMark(title);
  if (!key) return { text: title, label };
  return {
    text: [title.padEnd(TITLE_LENGTH + 2), { text: key.letter, bold: true }],
    label: `${label}, ${formatKey(key)}`,
    icon: modifierBoxes(key.modifiers),
  };
}
