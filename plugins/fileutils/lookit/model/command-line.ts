import { FileAttribute } from "trapline/plugin";
import { InputError } from "trapline/sdk/errors.ts";
import { matchesMask, splitPath } from "trapline/sdk/paths.ts";
import type { Mode } from "./document.ts";
import { modeOf, type Wanted } from "./file-list.ts";
import type { Files } from "./source.ts";

export const USAGE = `lookit [SWITCHES] [FILES]

-b, -t  the files that follow are binary, text
-p      print the files
-px     print them and exit
-cPATH  use this CFG file
-h      show this

A file's name may hold * and ?.`;

export interface Command {
  action: "view" | "print" | "print and exit" | "help";
  config?: string;
  readonly names: { readonly name: string; readonly mode?: Mode }[];
}

const ACTIONS = new Map<string, Command["action"]>([
  ["-p", "print"],
  ["-px", "print and exit"],
  ["-h", "help"],
  ["--help", "help"],
]);

export function parseCommand(args: readonly string[]): Command {
  const command: Command = { action: "view", names: [] };
  let mode: Mode | undefined;
  for (const arg of args.filter(Boolean)) {
    // The desktop puts a command line into capitals.
    const word = arg.toLowerCase();
    if (word === "-b" || word === "-t") mode = word === "-b" ? "binary" : "text";
    else if (ACTIONS.has(word)) command.action = ACTIONS.get(word)!;
    else if (/^-c./.test(word)) command.config = arg.slice(2);
    else if (word.startsWith("-")) throw new InputError(`There is no switch ${arg}; -h lists them`);
    else command.names.push({ name: arg, mode });
  }
  return command;
}

/** The files that a command names, with its wildcards expanded. */
export async function filesOf({ names }: Command, files: Files): Promise<Wanted[]> {
  async function expand(name: string): Promise<string[]> {
    const [given, mask] = splitPath(name);
    if (!/[*?]/.test(mask)) return [files.resolve(name)];
    const found = (await files.list(files.resolve(`${given}.`)))
      .filter(({ name, attributes }) =>
        !(attributes & (FileAttribute.folder | FileAttribute.label)) && matchesMask(name, mask)
      );
    if (found.length === 0) throw new InputError(`No file matches ${name}`);
    return found.map(({ name }) => files.resolve(given + name));
  }
  const wanted: Wanted[] = [];
  for (const { name, mode } of names) {
    for (const path of await expand(name)) wanted.push({ path, mode: mode ?? modeOf(path) });
  }
  return wanted;
}
