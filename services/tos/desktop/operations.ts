/** Copying, moving and deleting whole trees. Nothing here draws: an overseer shows progress and answers questions. */
import type { Routine } from "../../../kernel/routines.ts";
import { Attribute } from "../../storage/volume.ts";
import { attempt, checked, Failure } from "./calls.ts";
import { type Files, type Found, MOST_ENTRIES } from "./files.ts";
import { isFolder } from "./listing.ts";

/** An entry and all below it, as it was before the work began. */
export interface Branch extends Found {
  readonly children: readonly Branch[];
}

export interface Totals {
  readonly folders: number;
  readonly files: number;
  readonly bytes: number;
}

export interface Overseer {
  /** Told of each entry as its turn comes. False stops the work. */
  proceed(entry: Found): Routine<boolean>;
  /** The name that a copy shall have instead. The same name replaces a file, or merges a folder. */
  conflict(existing: Found, replaceable: boolean): Routine<{ name: string } | "skip" | "stop">;
  failed(failure: Failure): Routine<"retry" | "skip" | "stop">;
}

/** A damaged disk's folders can hold themselves. */
const DEEPEST = 32;

export function* survey(files: Files, entries: readonly Found[]): Routine<Branch[]> {
  let count = 0;
  function* walk(level: readonly Found[], depth: number): Routine<Branch[]> {
    const branches: Branch[] = [];
    for (const entry of level) {
      if (depth > DEEPEST) throw new Failure(entry.path, "Its folders nest too deeply.");
      if (++count > MOST_ENTRIES) throw new Failure(entry.path, "There are too many files to handle at once.");
      const children = isFolder(entry) ? yield* walk(yield* files.list(`${entry.path}\\`), depth + 1) : [];
      branches.push({ ...entry, children });
    }
    return branches;
  }
  return yield* walk(entries, 0);
}

export function totalsOf(branches: readonly Branch[]): Totals {
  const flatten = (branch: Branch): Branch[] => [branch, ...branch.children.flatMap(flatten)];
  const all = branches.flatMap(flatten), folders = all.filter(isFolder).length;
  return { folders, files: all.length - folders, bytes: all.reduce((sum, { size }) => sum + size, 0) };
}

function refuseReadOnly(entry: Found): void {
  if (!isFolder(entry) && entry.attributes & Attribute.readOnly) throw new Failure(entry.path, "It is read-only.");
}

/** One piece of work. Each step gives whether it was done whole; what was not stays where it was. */
export class Operation {
  #stopped = false;

  constructor(private readonly files: Files, private readonly overseer: Overseer) {}

  remove(branches: readonly Branch[]): Routine<boolean> {
    return this.#each(branches, (branch) => this.#remove(branch));
  }

  transfer(branches: readonly Branch[], folder: string, moving: boolean): Routine<boolean> {
    return this.#each(branches, (branch) => this.#transfer(branch, folder, moving));
  }

  *#each(branches: readonly Branch[], step: (branch: Branch) => Routine<boolean>): Routine<boolean> {
    let whole = true;
    for (const branch of branches) {
      this.#stopped ||= !(yield* this.overseer.proceed(branch));
      if (this.#stopped) return false;
      whole = (yield* this.#insist(() => step(branch))) && whole;
    }
    return whole;
  }

  *#insist(step: () => Routine<boolean>): Routine<boolean> {
    for (;;) {
      const outcome = yield* attempt(step());
      if (!(outcome instanceof Failure)) return outcome;
      const choice = yield* this.overseer.failed(outcome);
      if (choice !== "retry") return this.#giveUp(choice);
    }
  }

  #giveUp(choice: "skip" | "stop"): false {
    this.#stopped = choice === "stop";
    return false;
  }

  *#remove(branch: Branch): Routine<boolean> {
    return (yield* this.remove(branch.children)) && (yield* this.#insist(() => this.#delete(branch)));
  }

  *#delete(entry: Found): Routine<boolean> {
    refuseReadOnly(entry);
    checked(yield* this.files.gemdos(isFolder(entry) ? "Ddelete" : "Fdelete", { path: entry.path }), entry.path);
    return true;
  }

  *#transfer(source: Branch, folder: string, moving: boolean): Routine<boolean> {
    const { files } = this;
    if (folder.startsWith(`${source.path}\\`)) throw new Failure(source.path, "A folder cannot go into itself.");
    if (moving && folder + source.name === source.path) return false;
    if (moving) refuseReadOnly(source);

    let target = folder + source.name, existing: Found | undefined;
    while ((existing = yield* files.find(target))) {
      const replaceable = existing.path !== source.path && isFolder(existing) === isFolder(source);
      const choice = yield* this.overseer.conflict(existing, replaceable);
      if (typeof choice === "string") return this.#giveUp(choice);
      if (replaceable && choice.name === existing.name) break;
      target = folder + choice.name;
    }
    if (existing) refuseReadOnly(existing);

    const withinDrive = moving && source.path[0] === target[0];
    if (withinDrive && !existing && !(yield* attempt(files.rename(source.path, target)))) return true;
    if (isFolder(source)) {
      if (!existing) checked(yield* files.gemdos("Dcreate", { path: target }), target);
      if (!(yield* this.transfer(source.children, `${target}\\`, moving))) return false;
    } else if (!existing) yield* files.copy(source, target);
    else if (withinDrive) return (yield* files.renameOver(source.path, target), true);
    else yield* files.replace(target, (spare) => files.copy(source, spare), () => this.#expectStill(source));
    return !moving || (yield* this.#insist(() => this.#delete(source)));
  }

  /** Two drives can show one folder of the host. Then the file to be replaced is the source itself. */
  *#expectStill({ path }: Found): Routine {
    if (!(yield* this.files.find(path))) throw new Failure(path, "It cannot replace itself.");
  }
}
