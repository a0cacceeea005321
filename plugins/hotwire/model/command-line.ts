/** What a program is passed, and where it starts. */
import { InputError } from "trapline/sdk/errors.ts";
import { folderOf, nameOf } from "trapline/sdk/paths.ts";
import { Shift } from "trapline/plugin";
import type { Entry } from "./entry.ts";

export const LONGEST_LINE = 125;
export const WORK_FILE_COUNT = 8;
const VARIABLE = /~(\\?)([Ss]?)([1-8])/g;

/** Full paths, or empty. */
export type WorkFiles = readonly string[];

export const NO_WORK_FILES: WorkFiles = Array(WORK_FILE_COUNT).fill("");

export interface Start {
  readonly commandLine: string;
  /** Without one, the program's own. */
  readonly folder?: string;
}

function checked(start: Start): Start {
  const { length } = start.commandLine;
  if (length <= LONGEST_LINE) return start;
  throw new InputError(`The command line comes to ${length} characters, and TOS takes ${LONGEST_LINE}.`);
}

/** A variable, or a bare tilde at the end, says that there is nothing to ask. */
export function isComplete(line: string): boolean {
  return line.search(VARIABLE) >= 0 || line.trimEnd().endsWith("~");
}

export function expand(line: string, workFiles: WorkFiles): Start {
  let folder: string | undefined;
  const commandLine = line.replace(/ *~ *$/, "").replace(VARIABLE, (_, nameOnly, setsFolder, digit) => {
    const path = workFiles[digit - 1];
    if (setsFolder && path) folder = folderOf(path);
    return nameOnly ? nameOf(path) : path;
  });
  return checked({ commandLine, folder });
}

export function documentStart({ method }: Entry, document: string): Start {
  return checked(
    method === "hot" ? { commandLine: document } : { commandLine: nameOf(document), folder: folderOf(document) },
  );
}

/** What the file selector puts on a line, by the keys that were held. */
export function insertion(path: string, shift: number): string {
  const name = shift & Shift.Control ? nameOf(path).toLowerCase() : nameOf(path);
  return shift & Shift.Alternate ? name : folderOf(path) + name;
}
