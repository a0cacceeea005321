/** What the server and the page agree on. The page takes only types from zod, so it ships without it. */
import type { z } from "zod";

/** One feature's messages. Each feature declares its own in `features/NAME/messages.ts`. */
export interface Protocol {
  readonly name: string;
  /** What the page may ask for, with the schema of each command's argument. */
  readonly commands: Readonly<Record<string, z.ZodType>>;
  /** What commands answer, for those that do. */
  readonly results?: object;
  /** What every page is kept up to date with. */
  readonly state?: unknown;
  /** What the pages that are open at the time are told once. */
  readonly news?: unknown;
}

export type ResultOf<P extends Protocol, Command> = Command extends keyof P["results"] ? P["results"][Command] : void;

export interface Notice {
  readonly tone: "info" | "error";
  readonly text: string;
}

export type ServerMessage =
  | { readonly type: "state"; readonly feature: string; readonly state: unknown }
  | { readonly type: "news"; readonly feature: string; readonly news: unknown }
  | { readonly type: "reply"; readonly id: number; readonly result?: unknown; readonly error?: string }
  | { readonly type: "notice"; readonly notice: Notice };

/** The first byte of a binary message. */
export const Channel = { frame: 0, sound: 1, views: 2 } as const;

export const LARGEST_MESSAGE = 1 << 20;
export const LONGEST_PASTE = 100_000;
export const LARGEST_DROP = 128 << 20;
export const MOST_DROPPED_FILES = 5000;
