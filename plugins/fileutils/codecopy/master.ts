/** The disk in memory, and what moves it to and from a floppy. */
import type { Host } from "trapline/plugin";
import { isExecutable } from "trapline/sdk/disk/boot-sector.ts";
import {
  claimedGeometry,
  FLOPPY_SECTOR_SIZE,
  type Geometry,
  logicalGeometry,
  sectorCount,
} from "trapline/sdk/disk/geometry.ts";
import { FIRST_CLUSTER, type Layout, layoutOf } from "trapline/sdk/disk/layout.ts";
import { tracksOf } from "trapline/sdk/disk/tracks.ts";
import { InputError } from "trapline/sdk/errors.ts";

export type Drive = "A" | "B";
type Sectors = Host["sectors"];

export interface Master extends Geometry {
  /** The first sectors of the disk, as far as the last that matters. */
  readonly bytes: Uint8Array;
}

export function sectorsIn({ bytes }: Master): number {
  return bytes.length / FLOPPY_SECTOR_SIZE;
}

export function checksumOf({ bytes }: Master): string {
  return (bytes.reduce((sum, byte) => sum + byte, 0) >>> 0).toString(16).toUpperCase().padStart(8, "0");
}

export function checkRoom(sectors: number, room: number): void {
  if (sectors > room) throw new InputError("This disk is too big for the current memory size!");
}

function readSectors(sectors: Sectors, drive: Drive, geometry: Geometry, total: number): Uint8Array {
  const bytes = new Uint8Array(total * FLOPPY_SECTOR_SIZE);
  for (const { place, count, start } of tracksOf(geometry, total)) {
    bytes.set(sectors.read({ drive, ...place }, count), start);
  }
  return bytes;
}

/** The last four bits of the FAT that are not zero belong to the last cluster in use. */
function sectorsInUse(systemArea: Uint8Array, layout: Layout): number {
  const { clusters, dataStart, fatBits, fatStart, sectorsPerCluster } = layout;
  const fat = systemArea.subarray(fatStart * FLOPPY_SECTOR_SIZE), nibblesPerEntry = fatBits / 4;
  let nibble = (FIRST_CLUSTER + clusters) * nibblesPerEntry - 1;
  while (nibble >= 0 && (fat[nibble >> 1] >> 4 * (nibble & 1) & 0xf) === 0) nibble--;
  return dataStart + Math.max(0, Math.floor(nibble / nibblesPerEntry) + 1 - FIRST_CLUSTER) * sectorsPerCluster;
}

/** `room` is in sectors. A disk that boots, or has no file system, may keep data anywhere, so it is read whole. */
export function readMaster(sectors: Sectors, drive: Drive, room: number): Master {
  const boot = sectors.read({ drive, track: 0, side: 0, sector: 1 }), disk = sectors.disk(drive)!;
  const logical = logicalGeometry(boot, disk), layout = layoutOf(boot, sectorCount(logical) * FLOPPY_SECTOR_SIZE);
  const isPlain = layout?.sectorSize === FLOPPY_SECTOR_SIZE && !isExecutable(boot);
  const claimed = claimedGeometry(boot),
    isAsClaimed = claimed?.sides === logical.sides &&
      claimed.sectorsPerTrack === logical.sectorsPerTrack && claimed.tracks <= logical.tracks;
  const { tracks, sides, sectorsPerTrack } = !isPlain ? disk : isAsClaimed ? claimed : logical;
  const geometry = { tracks, sides, sectorsPerTrack };
  const total = isPlain
    ? sectorsInUse(readSectors(sectors, drive, geometry, layout.dataStart), layout)
    : sectorCount(geometry);
  checkRoom(total, room);
  return { ...geometry, bytes: readSectors(sectors, drive, geometry, total) };
}

function holds(disk: Geometry, { tracks, sides, sectorsPerTrack }: Geometry): boolean {
  return disk.tracks >= tracks && disk.sides >= sides && disk.sectorsPerTrack >= sectorsPerTrack;
}

export function writeMaster(sectors: Sectors, drive: Drive, master: Master): void {
  const disk = sectors.disk(drive);
  if (disk && !holds(disk, master)) throw new InputError("This disk is not formatted like the one in memory.");
  for (const { place, start, end } of tracksOf(master, sectorsIn(master))) {
    sectors.write({ drive, ...place }, master.bytes.subarray(start, end));
  }
}

export function matchesMaster(sectors: Sectors, drive: Drive, master: Master): boolean {
  const disk = sectors.disk(drive);
  if (disk && !holds(disk, master)) return false;
  return readSectors(sectors, drive, master, sectorsIn(master)).every((byte, index) => byte === master.bytes[index]);
}
