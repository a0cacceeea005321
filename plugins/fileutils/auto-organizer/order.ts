import { FileAttribute, type FileEntry } from "trapline/plugin";

/** The names that TOS runs, and those that are turned off, in the order of the folder. */
export function programsIn(entries: readonly FileEntry[]): string[] {
  return entries.filter(({ name, attributes }) => !(attributes & FileAttribute.folder) && /\.PR[GX]$/.test(name))
    .map(({ name }) => name);
}

/** The whole folder, with the programs in their new order and all else where it was. */
export function rearranged(entries: readonly FileEntry[], order: readonly string[]): string[] {
  const programs = new Set(order), waiting = order.values();
  return entries.map(({ name }) => programs.has(name) ? waiting.next().value! : name);
}
