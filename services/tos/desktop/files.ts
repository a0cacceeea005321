import type { Routine } from "../../../kernel/routines.ts";
import { TosErrors } from "../../../sdk/errors.ts";
import { splitPath } from "../../../sdk/paths.ts";
import { readString } from "../../calls/strings.ts";
import { Attribute, type Entry } from "../../storage/volume.ts";
import { driveNumber } from "../gemdos/drives.ts";
import { Dta } from "../gemdos/searches.ts";
import { attempt, borrow, Calls, checked, Failure } from "./calls.ts";

/** An entry with its whole path. Where a path names a folder to look into, it ends with a backslash. */
export interface Found extends Entry {
  readonly path: string;
}

export const MOST_ENTRIES = 20_000;
const EVERYTHING = Attribute.folder | Attribute.hidden | Attribute.system;
const CHUNK_BYTES = 8 * 1024;
const DISK_INFO_LONGS = 4;
const KEPT_ATTRIBUTES = Attribute.readOnly | Attribute.hidden | Attribute.system;

/** Files as the desktop needs them. Every method throws a `Failure`, and leaves no file open or half written. */
export class Files extends Calls {
  *list(folder: string, attributes: number = EVERYTHING, mask = "*.*"): Routine<Found[]> {
    const { bus } = this.machine;
    using dta = borrow(this.machine, Dta.bytes);
    const at = dta.address, found: Found[] = [], formerDta = yield* this.gemdos("Fgetdta");
    yield* this.gemdos("Fsetdta", { dta: at });
    let result = yield* this.gemdos("Fsfirst", { path: folder + mask, attributes });
    for (let count = 0; result === 0 && count < MOST_ENTRIES; count++, result = yield* this.gemdos("Fsnext")) {
      const name = readString(bus, at + Dta.name, Dta.bytes - Dta.name);
      if (name === "." || name === ".." || name === "") continue;
      const stamp = { time: bus.read16(at + Dta.time), date: bus.read16(at + Dta.date) };
      const entry = { name, path: folder + name, stamp, attributes: bus.read8(at + Dta.attributes) };
      found.push({ ...entry, size: entry.attributes & Attribute.folder ? 0 : bus.read32(at + Dta.size) });
    }
    yield* this.gemdos("Fsetdta", { dta: formerDta });
    if (result === 0) throw new Failure(folder, "It holds too many files.");
    if (result !== TosErrors.EFILNF && result !== TosErrors.ENMFIL) checked(result, folder);
    return found;
  }

  *find(path: string): Routine<Found | undefined> {
    const [folder, name] = splitPath(path);
    return (yield* this.list(folder, EVERYTHING, name))[0];
  }

  /** In bytes. */
  *space(root: string): Routine<{ free: number; total: number }> {
    using info = borrow(this.machine, 4 * DISK_INFO_LONGS);
    checked(yield* this.gemdos("Dfree", { buffer: info.address, drive: driveNumber(root) + 1 }), root);
    const [free, total, sectorBytes, clusterSectors] = Array.from(
      { length: DISK_INFO_LONGS },
      (_, index) => this.machine.bus.read32(info.address + 4 * index),
    );
    return { free: free * sectorBytes * clusterSectors, total: total * sectorBytes * clusterSectors };
  }

  *enter(folder: string): Routine {
    yield* this.gemdos("Dsetdrv", { drive: driveNumber(folder) });
    checked(yield* this.gemdos("Dsetpath", { path: folder.slice(2) }), folder);
  }

  *rename(path: string, newPath: string): Routine {
    checked(yield* this.gemdos("Frename", { path, newPath }), path);
  }

  *setAttributes(path: string, attributes: number): Routine {
    checked(yield* this.gemdos("Fattrib", { path, set: 1, attributes }), path);
  }

  /** Up to `limit` bytes from the start of a file. */
  *read(path: string, limit: number): Routine<Uint8Array> {
    const chunks: Uint8Array[] = [];
    let length = 0;
    yield* this.#opened(path, yield* this.gemdos("Fopen", { path }), function* (files, handle, buffer): Routine {
      while (length < limit) {
        const wanted = Math.min(CHUNK_BYTES, limit - length);
        const count = checked(yield* files.gemdos("Fread", { handle, buffer, count: wanted }), path);
        if (count === 0) break;
        chunks.push(files.machine.bus.readBytes(buffer, count));
        length += count;
      }
    });
    const bytes = new Uint8Array(length);
    chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
    return bytes;
  }

  /** Makes a new file. */
  write(path: string, bytes: Uint8Array): Routine {
    return this.#created(path, function* (files, handle, buffer): Routine {
      for (let offset = 0; offset < bytes.length; offset += CHUNK_BYTES) {
        const chunk = bytes.subarray(offset, offset + CHUNK_BYTES);
        files.machine.bus.writeBytes(buffer, chunk);
        yield* files.#writeAll(path, handle, buffer, chunk.length);
      }
    });
  }

  /** Makes a new file with the bytes, the date and the attributes of another. */
  *copy({ path: from, stamp, attributes, size }: Found, to: string): Routine {
    yield* this.#opened(
      from,
      yield* this.gemdos("Fopen", { path: from }),
      (files, source, buffer) =>
        files.#created(to, function* (_, handle): Routine {
          let copied = 0;
          for (;;) {
            const count = checked(yield* files.gemdos("Fread", { handle: source, buffer, count: CHUNK_BYTES }), from);
            if (count === 0) break;
            yield* files.#writeAll(to, handle, buffer, count);
            copied += count;
          }
          if (copied < size) throw new Failure(from, "Only part of it can be read.");
          files.machine.bus.write32(buffer, stamp.time << 16 | stamp.date);
          yield* files.gemdos("Fdatime", { handle, buffer, set: 1 });
        }),
    );
    // Not every drive can keep them, and the copy is good without.
    if (attributes & KEPT_ATTRIBUTES) yield* attempt(this.setAttributes(to, attributes));
  }

  /** A path in the same folder that no file has. */
  *spareBeside(path: string): Routine<string> {
    for (let number = 0; number < MOST_ENTRIES; number++) {
      const spare = `${splitPath(path)[0]}DESK${number.toString(16).toUpperCase()}.TMP`;
      if (!(yield* this.find(spare))) return spare;
    }
    throw new Failure(path, "Its folder holds too many files.");
  }

  /**
   * Puts a new file in an old one's place. `make` makes it under a spare name, and the old one is only set aside until
   * the new one stands, so that a failure at any point leaves it whole.
   */
  *replace(path: string, make: (spare: string) => Routine, stillSafe?: () => Routine): Routine {
    const fresh = yield* this.spareBeside(path);
    const unmade = yield* attempt(make(fresh));
    if (unmade) throw unmade.subject === fresh ? new Failure(path, unmade.message, unmade.code) : unmade;
    const failure = yield* attempt(this.renameOver(fresh, path, stillSafe));
    if (!failure) return;
    yield* this.#discard(fresh);
    throw failure;
  }

  /** Renames a file to a name that is taken. `stillSafe` may object once the old file is out of the way. */
  *renameOver(from: string, path: string, stillSafe?: () => Routine): Routine {
    const aside = yield* this.spareBeside(path);
    yield* this.rename(path, aside);
    const failure = (stillSafe && (yield* attempt(stillSafe()))) ?? (yield* attempt(this.rename(from, path)));
    if (!failure) return yield* this.#discard(aside);
    if (yield* attempt(this.rename(aside, path))) throw new Failure(aside, "The old file now has this name.");
    throw failure;
  }

  *#discard(path: string): Routine {
    if ((yield* this.gemdos("Fdelete", { path })) >= 0) return;
    yield* this.gemdos("Fattrib", { path, set: 1, attributes: 0 });
    yield* this.gemdos("Fdelete", { path });
  }

  *#writeAll(path: string, handle: number, buffer: number, count: number): Routine {
    const written = checked(yield* this.gemdos("Fwrite", { handle, buffer, count }), path);
    if (written < count) throw new Failure(path, "The disk is full.");
  }

  *#opened(path: string, handle: number, use: HandleUse): Routine {
    checked(handle, path);
    using buffer = borrow(this.machine, CHUNK_BYTES);
    const failure = yield* attempt(use(this, handle, buffer.address));
    const closed = yield* this.gemdos("Fclose", { handle });
    if (failure) throw failure;
    checked(closed, path);
  }

  *#created(path: string, fill: HandleUse): Routine {
    const handle = checked(yield* this.gemdos("Fcreate", { path }), path);
    const failure = yield* attempt(this.#opened(path, handle, fill));
    if (!failure) return;
    yield* this.#discard(path);
    throw failure;
  }
}

type HandleUse = (files: Files, handle: number, buffer: number) => Routine;
