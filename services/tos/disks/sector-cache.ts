import type { Layout } from "../../../sdk/disk/layout.ts";
import { TosError } from "../../../sdk/errors.ts";
import type { SectorDevice } from "../../storage/fat/sectors.ts";

/** Programs change disks behind GEMDOS's back and count on its buffers being few, so data is not kept for long. */
const MOST_DATA_SECTORS = 64;
/** The FAT and the root folder are searched from end to end, so they are fetched several sectors at a time. */
const READ_AHEAD = 4;

export type Sectors = ReadonlyMap<number, Uint8Array>;

/** Abandons an operation until these sectors have been fetched. No Error, since a stack trace would only cost time. */
export class SectorsNeeded {
  constructor(readonly sectors: readonly number[]) {}
}

/** The sectors of one disk that GEMDOS holds. The file system runs on these alone, and the BIOS is called in between. */
export class SectorCache implements SectorDevice {
  /** The disk has been taken out, so its open files are void. */
  gone = false;
  readonly #sectors = new Map<number, Uint8Array>();
  #changes = new Map<number, Uint8Array>();

  constructor(readonly layout: Layout) {}

  read(first: number, count: number): Uint8Array {
    if (this.gone) throw new TosError("E_CHNG");
    const single = count === 1 && this.#held(first);
    if (single) return single;
    const { sectorSize, dataStart } = this.layout;
    const length = first < dataStart ? Math.max(count, Math.min(READ_AHEAD, dataStart - first)) : count;
    const missing = Array.from({ length }, (_, index) => first + index).filter((sector) => !this.#held(sector));
    if (missing[0] < first + count) throw new SectorsNeeded(missing);
    const bytes = new Uint8Array(count * sectorSize);
    for (let index = 0; index < count; index++) bytes.set(this.#held(first + index)!, index * sectorSize);
    return bytes;
  }

  write(first: number, bytes: Uint8Array): void {
    this.#split(first, bytes, this.#changes);
  }

  fill(first: number, bytes: Uint8Array): void {
    this.#split(first, bytes, this.#sectors);
  }

  /** Runs an operation, and gives the sectors that it changed, as they are and were. If it throws, it has changed none. */
  attempt<Result>(operation: () => Result): { result: Result; changes: Sectors; before: Sectors } {
    try {
      const result = operation(), before = new Map<number, Uint8Array>();
      for (const [sector, bytes] of this.#changes) {
        const old = this.#sectors.get(sector);
        if (old) before.set(sector, old);
        this.#sectors.set(sector, bytes);
      }
      if (this.#sectors.size > this.layout.dataStart + MOST_DATA_SECTORS) this.forget(this.layout.dataStart);
      return { result, changes: this.#changes, before };
    } finally {
      this.#changes = new Map();
    }
  }

  forget(from = 0): void {
    for (const sector of this.#sectors.keys()) if (sector >= from) this.#sectors.delete(sector);
  }

  #held(sector: number): Uint8Array | undefined {
    return this.#changes.get(sector) ?? this.#sectors.get(sector);
  }

  #split(first: number, bytes: Uint8Array, into: Map<number, Uint8Array>): void {
    const { sectorSize } = this.layout;
    for (let offset = 0; offset < bytes.length; offset += sectorSize) {
      into.set(first + offset / sectorSize, bytes.subarray(offset, offset + sectorSize));
    }
  }
}
