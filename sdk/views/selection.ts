import type { Pick } from "./types.ts";

function range(from: number, to: number): number[] {
  return Array.from({ length: Math.abs(to - from) + 1 }, (_, offset) => Math.min(from, to) + offset);
}

/** The rows that are selected after a pick, in order. `anchor` is the last row that was picked without extending. */
export function afterPick(selection: readonly number[], { index, how }: Pick, anchor: number, count: number): number[] {
  if (how === "only") return [index];
  if (how === "all") return range(0, count - 1);
  if (how === "extend") return range(Math.min(anchor, count - 1), index);
  return selection.includes(index)
    ? selection.filter((row) => row !== index)
    : [...selection, index].sort((a, b) => a - b);
}

/** The nearest `top` at which `index` is among the `rows` that show. */
export function topShowing(index: number, top: number, rows: number): number {
  return Math.min(index, Math.max(top, index - rows + 1));
}
