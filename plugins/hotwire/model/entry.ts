/** What one slot of the menu holds. */
import { extensionOf, nameOf } from "trapline/sdk/paths.ts";
import type { HotKey } from "./hot-key.ts";

export const TITLE_LENGTH = 20;
export const DOCUMENT_TYPES = 4;
export const FILL_CHARACTERS = ["-", "=", "≡", "¯", "_", "·", "~", "#"] as const;
export const RETURN_OPTIONS = ["always", "never", "same", "opposite"] as const;
export const FILE_TYPES = ["executable", "configuration", "work list", "document"] as const;
/** The ST draws codes 2 and 1 as a down and an up arrow. */
export const CHAIN_MARKS = { next: "\x02", loop: "\x01", end: "*" } as const;

export type FileType = typeof FILE_TYPES[number];
export type ChainMark = keyof typeof CHAIN_MARKS;
export type Place = "menu" | "desktop";

export interface Heading {
  readonly type: "heading";
  readonly text: string;
  readonly fill: string;
}

export interface Entry {
  readonly type: FileType;
  readonly path: string;
  /** It may start with a chain mark. */
  readonly title: string;
  readonly graphic: boolean;
  readonly takesLine: boolean;
  readonly line: string;
  readonly exitPrompt: boolean;
  readonly key?: HotKey;
  readonly documents: readonly string[];
  readonly method: "hot" | "gem";
  readonly returns: typeof RETURN_OPTIONS[number];
  readonly autorun: boolean;
  readonly clock: boolean;
  /** A hash, or empty. */
  readonly password: string;
}

export type Slot = Entry | Heading | undefined;

const TYPE_BY_EXTENSION = new Map<string, FileType>([
  ...["PRG", "APP", "GTP", "TOS", "TTP"].map((extension) => [extension, "executable"] as const),
  ["HOT", "configuration"],
  ["WRK", "work list"],
]);

/** None where the extension does not tell. */
export function typeOf(path: string): FileType | undefined {
  return TYPE_BY_EXTENSION.get(extensionOf(path));
}

export function newEntry(path: string, type: FileType): Entry {
  const extension = extensionOf(path);
  return {
    type,
    path,
    title: "",
    graphic: extension !== "TOS" && extension !== "TTP",
    takesLine: extension === "TTP" || extension === "GTP",
    line: "",
    exitPrompt: false,
    documents: [],
    method: "hot",
    returns: "same",
    autorun: false,
    clock: false,
    password: "",
  };
}

export function isEntry(slot: Slot): slot is Entry {
  return slot !== undefined && slot.type !== "heading";
}

export function markOf(title: string): ChainMark | undefined {
  return (Object.keys(CHAIN_MARKS) as ChainMark[]).find((mark) => title.startsWith(CHAIN_MARKS[mark]));
}

export function withoutMark(title: string): string {
  return markOf(title) ? title.slice(1) : title;
}

/** A title that is blank, or only a chain mark, gets the file's name. */
export function titled(entry: Entry): Entry {
  const { title, path } = entry;
  if (withoutMark(title).trim() !== "") return entry;
  return { ...entry, title: (title.trim() + nameOf(path)).slice(0, TITLE_LENGTH) };
}

export function headingLine({ text, fill }: Heading, width: number = TITLE_LENGTH): string {
  const spaced = text !== "" && text.length + 2 < width ? ` ${text} ` : text, padding = fill || " ";
  return spaced.padStart((width + spaced.length) >> 1, padding).padEnd(width, padding);
}

/** Where quitting leads. */
export function destination({ returns }: Entry, origin: Place): Place {
  const opposite = origin === "menu" ? "desktop" : "menu";
  return ({ always: "menu", never: "desktop", same: origin, opposite } as const)[returns];
}
