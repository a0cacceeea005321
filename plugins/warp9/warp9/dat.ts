/** WARP9.DAT: settings for programs, by their names. */
import { InputError } from "trapline/sdk/errors.ts";
import { DESKTOPS, type Settings } from "./settings.ts";
import { linesIn } from "./text.ts";

export interface Entry {
  readonly changes: Partial<Settings>;
  /** Names of files in the default path. */
  readonly picture?: string;
  readonly font?: string;
}

export interface Dat {
  readonly programs: ReadonlyMap<string, Entry>;
  /** What the file turns off for all programs. */
  readonly changes: Partial<Settings>;
  /** What was skipped, each with its line's number. */
  readonly problems: readonly string[];
}

export const NO_DAT: Dat = { programs: new Map(), changes: {}, problems: [] };

const MAGIC = "W935";
const FILE_NAME = /^[\w!#$%&'()@^`{}~-]{1,8}(\.[\w!#$%&'()@^`{}~-]{1,3})?$/;
const SWITCHES = { A: "acceleration", B: "block", J: "jump", H: "hWrap", V: "vWrap", S: "saver" } as const;
const TURNED_OFF = new Map([["SCRNSAVE.OFF", "saver"], ["FASTLOAD.OFF", "fastload"]]);
const LONGEST_QUOTE = 20;

/** None if it is no option. */
function parseOption(option: string): Partial<Entry> | undefined {
  const letter = option[0], rest = option.slice(1), number = Number(rest);
  if (/^[ABJHVS][01]$/.test(option)) return { changes: { [SWITCHES[letter as keyof typeof SWITCHES]]: number === 1 } };
  if (/^M[0-4]$/.test(option)) return { changes: { table: number } };
  if (/^D[1-3]$/.test(option)) return { changes: { desktop: DESKTOPS[number - 1] } };
  if (/^F\d{1,5}$/.test(option)) return { changes: { fastload: number > 0, extraCleared: number } };
  if (/^[PT]/.test(option) && FILE_NAME.test(rest)) return { [letter === "P" ? "picture" : "font"]: rest };
}

export function parseDat(bytes: Uint8Array): Dat {
  const [first, ...lines] = linesIn(bytes)
    .map((line, index) => ({ number: index + 1, words: line.toUpperCase().trim().split(/\s+/) }))
    .filter(({ words }) => words[0] !== "");
  if (first?.words.join() !== MAGIC) throw new InputError(`line ${first?.number ?? 1}: it must start with ${MAGIC}`);
  const programs = new Map<string, Entry>(), changes: Record<string, boolean> = {}, problems: string[] = [];
  for (const { number, words: [name, ...options] } of lines) {
    const skip = (word: string, cause: string): void =>
      void problems.push(`line ${number}: ${JSON.stringify(word.slice(0, LONGEST_QUOTE))} ${cause}`);
    if (TURNED_OFF.has(name)) {
      changes[TURNED_OFF.get(name)!] = false;
      if (options.length > 0) skip(options[0], `cannot follow ${name}`);
    } else if (!FILE_NAME.test(name)) skip(name, "is not a program's name without a path");
    else if (programs.has(name)) skip(name, "is listed already");
    else {
      let entry: Entry = { changes: options.length === 0 ? { acceleration: false } : {} };
      for (const option of options) {
        const parsed = parseOption(option);
        if (parsed) entry = { ...entry, ...parsed, changes: { ...entry.changes, ...parsed.changes } };
        else skip(option, "is not an option");
      }
      programs.set(name, entry);
    }
  }
  return { programs, changes, problems };
}
