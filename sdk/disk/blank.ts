/** File systems with no files. */
import { type BootFields, DISK_TYPES, readBootFields, setExecutable, writeBootFields } from "./boot-sector.ts";
import { FLOPPY_SECTOR_SIZE, type Geometry, sectorCount } from "./geometry.ts";
import type { Layout } from "./layout.ts";

/** MS-DOS reads only disks that begin with an 8086 jump. */
const JUMP = 0xe9;
const SERIAL_NUMBERS = 1 << 24;
const SINGLE_SIDED_TYPE = 2;

/** A boot sector that is not executable, with a random serial number. */
export function newBootSector(fields: Partial<BootFields>): Uint8Array {
  const sector = new Uint8Array(FLOPPY_SECTOR_SIZE);
  sector[0] = JUMP;
  writeBootFields(sector, { serial: Math.floor(Math.random() * SERIAL_NUMBERS), ...fields });
  setExecutable(sector, false);
  return sector;
}

/** Protobt's type for a double-density disk of 80 tracks. */
export function diskType(sides: number): number {
  return SINGLE_SIDED_TYPE + sides - 1;
}

/** The fields of a double-density floppy of this shape. */
export function floppyFields(geometry: Geometry): Partial<BootFields> {
  const { sides, sectorsPerTrack } = geometry;
  return { ...DISK_TYPES[diskType(sides)], sectorsPerTrack, sectors: sectorCount(geometry) };
}

/** All that comes before the data: this boot sector, empty FATs and an empty root folder. */
export function emptySystemArea(bootSector: Uint8Array, layout: Layout): Uint8Array {
  const { dataStart, fatBits, fats, fatStart, sectorSize, sectorsPerFat } = layout;
  const area = new Uint8Array(dataStart * sectorSize);
  const reservedEntries = [readBootFields(bootSector).media, 0xff, 0xff, 0xff].slice(0, 2 * fatBits / 8);
  area.set(bootSector);
  for (let copy = 0; copy < fats; copy++) area.set(reservedEntries, (fatStart - copy * sectorsPerFat) * sectorSize);
  return area;
}
