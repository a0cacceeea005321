import { statfsSync } from "node:fs";
import { join, sep } from "node:path";
import { TosError, type TosErrorName } from "../../../sdk/errors.ts";
import { writeFileAtomically } from "../atomic.ts";
import { attempt, codeOf, isReadOnly, readAt, setReadOnly } from "../host-calls.ts";
import type { Facts, HostFile, HostFolder } from "./tree.ts";

const TOS_ERRORS: Record<string, TosErrorName> = {
  ENOENT: "EFILNF",
  ENOTDIR: "EPTHNF",
  EMFILE: "ENHNDL",
  ENFILE: "ENHNDL",
  EROFS: "EWRPRO",
  EXDEV: "ENSAME",
  EIO: "ERROR",
};

/** A folder on the host's disk. The top one must be given by its real path. */
export class RealFolder implements HostFolder {
  readonly #top: string;

  constructor(readonly path: string, readonly parent?: RealFolder) {
    this.#top = parent ? parent.#top : path;
  }

  names(): string[] {
    return onHost(() => Array.from(Deno.readDirSync(this.path), (entry) => entry.name));
  }

  version(): number {
    return attempt(() => Deno.statSync(this.path).mtime?.getTime()) ?? NaN;
  }

  facts(name: string): Facts | undefined {
    const path = this.#pathOf(name);
    let info = attempt(() => Deno.lstatSync(path));
    if (info?.isSymlink) {
      info = attempt(() => this.#mayFollow(Deno.realPathSync(path)) ? Deno.statSync(path) : undefined);
    }
    if (!info || !(info.isFile || info.isDirectory)) return undefined;
    return {
      isFolder: info.isDirectory,
      size: info.isFile ? info.size : 0,
      modified: info.mtime ?? new Date(0),
      readOnly: info.isFile && isReadOnly(info),
    };
  }

  /** A link may not leave the drive, nor lead back to a folder above it, which would make the tree endless. */
  #mayFollow(target: string): boolean {
    return isWithin(target, this.#top) && !this.#isReachedThrough(target);
  }

  #isReachedThrough(folder: string): boolean {
    if (isWithin(Deno.realPathSync(this.path), folder)) return true;
    return this.parent !== undefined && this.parent.#isReachedThrough(folder);
  }

  folder(name: string): RealFolder {
    return new RealFolder(this.#pathOf(name), this);
  }

  open(name: string, writing: boolean): HostFile {
    return new RealFile(onHost(() => Deno.openSync(this.#pathOf(name), { read: true, write: writing })));
  }

  create(name: string): HostFile {
    return new RealFile(onHost(() => Deno.openSync(this.#pathOf(name), { read: true, write: true, createNew: true })));
  }

  replace(name: string, bytes: Uint8Array): void {
    onHost(() => writeFileAtomically(this.#pathOf(name), bytes));
  }

  makeFolder(name: string, modified: Date): void {
    onHost(() => Deno.mkdirSync(this.#pathOf(name)));
    attempt(() => Deno.utimeSync(this.#pathOf(name), modified, modified));
  }

  remove(name: string): void {
    onHost(() => Deno.removeSync(this.#pathOf(name)));
  }

  move(name: string, destination: this, newName: string): void {
    const target = destination.#pathOf(newName);
    if (attempt(() => Deno.lstatSync(target))) throw new TosError("EACCDN", `${target} exists`);
    onHost(() => Deno.renameSync(this.#pathOf(name), target));
  }

  setReadOnly(name: string, readOnly: boolean): void {
    onHost(() => setReadOnly(this.#pathOf(name), readOnly));
  }

  freeBytes(): number {
    const mayAsk = Deno.permissions.querySync({ name: "sys", kind: "statfs" }).state === "granted";
    const disk = mayAsk ? attempt(() => statfsSync(this.path)) : undefined;
    return disk ? disk.bavail * disk.bsize : Infinity;
  }

  #pathOf(name: string): string {
    return join(this.path, name);
  }
}

class RealFile implements HostFile {
  constructor(private readonly file: Deno.FsFile) {}

  size(): number {
    return onHost(() => this.file.seekSync(0, Deno.SeekMode.End));
  }

  read(position: number, length: number): Uint8Array {
    return onHost(() => readAt(this.file, position, Math.max(0, Math.min(length, this.size() - position))));
  }

  write(position: number, bytes: Uint8Array): number {
    let done = 0;
    try {
      this.file.seekSync(position, Deno.SeekMode.Start);
      while (done < bytes.length) done += this.file.writeSync(bytes.subarray(done));
    } catch (error) {
      if (!["ENOSPC", "EDQUOT", "EFBIG"].includes(codeOf(error))) throw asTosError(error);
    }
    return done;
  }

  empty(): void {
    onHost(() => this.file.truncateSync(0));
  }

  modified(): Date {
    return onHost(() => this.file.statSync().mtime ?? new Date(0));
  }

  setModified(date: Date): void {
    attempt(() => this.file.utimeSync(date, date)); // Only a file's owner may, though others can write to it.
  }

  close(): void {
    attempt(() => this.file.close());
  }
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

function onHost<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw asTosError(error);
  }
}

function asTosError(error: unknown): TosError {
  return error instanceof TosError ? error : new TosError(TOS_ERRORS[codeOf(error)] ?? "EACCDN", String(error));
}
