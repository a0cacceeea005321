/** .ST images: a floppy's sectors and nothing else. */
import { InputError } from "../errors.ts";
import { isExecutable, readBootFields } from "./boot-sector.ts";
import { claimedGeometry, FLOPPY_SECTOR_SIZE, type FloppyContents, guessGeometry, sectorCount } from "./geometry.ts";

const DOUBLE_SIDED_MEDIA = 0xf9;
const HIGH_DENSITY_TRACK = 18;

export function decodeSt(file: Uint8Array): FloppyContents {
  const geometry = guessGeometry(file);
  const boot = readBootFields(file);
  const claimedSize = claimedGeometry(file) ? boot.sectors * FLOPPY_SECTOR_SIZE : 0;
  // Half of a double-sided image has the size of a whole single-sided one. Only games claim a side that they lack.
  const isHalf = claimedSize === file.length * 2 && boot.sides === 2 && boot.media === DOUBLE_SIDED_MEDIA &&
    boot.sectorsPerTrack < HIGH_DENSITY_TRACK &&
    !isExecutable(file);
  if (file.length < claimedSize && (!geometry || isHalf)) {
    throw new InputError(`the image is truncated: it has ${file.length} of its ${claimedSize} bytes`);
  }
  if (!geometry) throw new InputError(`not a disk image, or a truncated one: no ST disk holds ${file.length} bytes`);
  const bytes = new Uint8Array(sectorCount(geometry) * FLOPPY_SECTOR_SIZE);
  bytes.set(file);
  return { ...geometry, bytes };
}
