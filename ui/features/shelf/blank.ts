import { DISK_TYPES, writeBootFields } from "../../../sdk/disk/boot-sector.ts";
import { FLOPPY_SECTOR_SIZE } from "../../../sdk/disk/geometry.ts";

const DOUBLE_SIDED_80_TRACKS = 3;
const SERIAL_NUMBERS = 1 << 24;

/** A formatted 720 KB disk. Its serial number is its own, since that is how TOS tells that the disk has changed. */
export function blankDisk(): Uint8Array {
  const type = DISK_TYPES[DOUBLE_SIDED_80_TRACKS];
  const bytes = new Uint8Array(type.sectors! * FLOPPY_SECTOR_SIZE);
  writeBootFields(bytes, { ...type, serial: Math.floor(Math.random() * SERIAL_NUMBERS) });
  for (const fat of [0, 1]) bytes.set([type.media!, 0xff, 0xff], (1 + fat * type.sectorsPerFat!) * FLOPPY_SECTOR_SIZE);
  return bytes;
}
