import { TosErrors } from "trapline/plugin";
import { emptySystemArea, newBootSector } from "trapline/sdk/disk/blank.ts";
import { DIRECTORY_ENTRY_SIZE, FIRST_CLUSTER, type Layout, layoutOf } from "trapline/sdk/disk/layout.ts";

const SECTOR_SIZE = 512;
const ROOT_ENTRIES = 256;
const FIXED_DISK = 0xf8;
const FAT_ENTRY_BYTES = 1.5;

/** A FAT12 disk with 1 K clusters. It lies in the plugin's own memory, which no reset and no stray program touches. */
export class RamDisk {
  readonly layout: Layout;
  readonly #bytes: Uint8Array;

  constructor(readonly letter: string, readonly kilobytes: number) {
    const sectorsPerFat = Math.ceil((kilobytes + FIRST_CLUSTER) * FAT_ENTRY_BYTES / SECTOR_SIZE);
    const sectors = 1 + 2 * sectorsPerFat + ROOT_ENTRIES * DIRECTORY_ENTRY_SIZE / SECTOR_SIZE + 2 * kilobytes;
    const boot = newBootSector({
      sectorSize: SECTOR_SIZE,
      sectorsPerCluster: 2,
      reservedSectors: 1,
      fats: 2,
      rootEntries: ROOT_ENTRIES,
      media: FIXED_DISK,
      sectors,
      sectorsPerFat,
      sides: 1,
      sectorsPerTrack: 1,
    });
    this.#bytes = new Uint8Array(sectors * SECTOR_SIZE);
    this.layout = layoutOf(boot, this.#bytes.length)!;
    this.#bytes.set(emptySystemArea(boot, this.layout));
  }

  get drive(): number {
    return this.letter.charCodeAt(0) - "A".charCodeAt(0);
  }

  /** Lets `move` read or change these sectors, and gives the BIOS's result. */
  transfer(first: number, count: number, move: (bytes: Uint8Array) => void): number {
    const end = (first + count) * SECTOR_SIZE;
    if (end > this.#bytes.length) return TosErrors.ESECNF;
    move(this.#bytes.subarray(first * SECTOR_SIZE, end));
    return 0;
  }
}
