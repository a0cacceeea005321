import { readBootFields } from "./boot-sector.ts";

export const DIRECTORY_ENTRY_SIZE = 32;
export const FIRST_CLUSTER = 2;
const MOST_FAT12_CLUSTERS = 4084;
const MOST_FAT16_CLUSTERS = 65524;
const LARGEST_FLOPPY = 5760 * 512;

/** Where a FAT file system keeps things, in sectors: what TOS's BPB holds. */
export interface Layout {
  readonly sectorSize: number;
  readonly sectorsPerCluster: number;
  readonly rootSectors: number;
  readonly sectorsPerFat: number;
  /** The last copy of the FAT, which is the one that TOS reads. The root folder follows it. */
  readonly fatStart: number;
  readonly fats: number;
  readonly dataStart: number;
  readonly clusters: number;
  readonly fatBits: 12 | 16;
}

/** The layout that a boot sector describes, cut down to a disk of `diskBytes`; undefined if it describes none. */
export function layoutOf(bootSector: Uint8Array, diskBytes: number): Layout | undefined {
  const boot = readBootFields(bootSector);
  const { sectorSize, sectorsPerCluster, sectorsPerFat } = boot;
  // TOS looks at neither of these fields, so ST disks get away with zeros in them.
  const fats = boot.fats === 1 ? 1 : 2;
  const fatStart = (boot.reservedSectors || 1) + (fats - 1) * sectorsPerFat;
  const rootSectors = Math.ceil(boot.rootEntries * DIRECTORY_ENTRY_SIZE / sectorSize);
  const dataStart = fatStart + sectorsPerFat + rootSectors;
  const sectors = Math.min(boot.sectors || boot.manySectors || Infinity, Math.floor(diskBytes / sectorSize));
  const clusters = Math.floor((sectors - dataStart) / sectorsPerCluster);
  if (sectorSize < 512 || clusters > MOST_FAT16_CLUSTERS) return undefined;
  // Atari's hard disks have a 16-bit FAT even with few clusters.
  const roomFor16Bits = sectorsPerFat * sectorSize >= (clusters + FIRST_CLUSTER) * 2;
  const fatBits = diskBytes > LARGEST_FLOPPY && roomFor16Bits || clusters > MOST_FAT12_CLUSTERS ? 16 : 12;
  return usable({
    sectorSize,
    sectorsPerCluster,
    rootSectors,
    sectorsPerFat,
    fatStart,
    fats,
    dataStart,
    clusters,
    fatBits,
  });
}

/** The layout with no more clusters than its FAT can number; undefined if it makes no sense. */
export function usable(layout: Layout): Layout | undefined {
  const { sectorSize, sectorsPerCluster, sectorsPerFat, fatBits } = layout;
  const numbered = Math.floor(sectorsPerFat * sectorSize * 8 / fatBits) - FIRST_CLUSTER;
  const clusters = Math.min(layout.clusters, numbered, fatBits === 12 ? MOST_FAT12_CLUSTERS : MOST_FAT16_CLUSTERS);
  const sane = isPowerOfTwo(sectorSize) && sectorSize >= DIRECTORY_ENTRY_SIZE && isPowerOfTwo(sectorsPerCluster) &&
    layout.rootSectors > 0 && clusters > 0;
  return sane ? { ...layout, clusters } : undefined;
}

function isPowerOfTwo(value: number): boolean {
  return value > 0 && (value & value - 1) === 0;
}
