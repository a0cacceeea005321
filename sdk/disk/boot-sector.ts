const BOOT_SECTOR_SIZE = 512;

/** TOS runs a boot sector whose big-endian words add up to this. */
const EXECUTABLE_SUM = 0x1234;
const CHECKSUM_OFFSET = 510;

/** Each field's offset and size. They are little-endian, as on MS-DOS. */
const FIELDS = {
  serial: [8, 3],
  sectorSize: [11, 2],
  sectorsPerCluster: [13, 1],
  reservedSectors: [14, 2],
  fats: [16, 1],
  rootEntries: [17, 2],
  sectors: [19, 2],
  media: [21, 1],
  sectorsPerFat: [22, 2],
  sectorsPerTrack: [24, 2],
  sides: [26, 2],
  hiddenSectors: [28, 2],
  /** Counts only where `sectors` is 0: on an ST floppy these bytes are code. */
  manySectors: [32, 4],
} as const;

export type BootFields = Record<keyof typeof FIELDS, number>;

const COMMON = { sectorSize: 512, reservedSectors: 1, fats: 2, hiddenSectors: 0 };
const DOUBLE_DENSITY = { ...COMMON, sectorsPerCluster: 2, rootEntries: 112, sectorsPerTrack: 9 };
const HIGH_DENSITY = { ...COMMON, sectorsPerCluster: 2, rootEntries: 224, sides: 2, media: 0xf0 };

/** Protobt's disk types: 180K, 360K on 40 tracks, 360K on 80 tracks, 720K, 1.44M and 2.88M. */
export const DISK_TYPES: readonly Partial<BootFields>[] = [
  { ...DOUBLE_DENSITY, sectors: 360, sides: 1, media: 0xfc, sectorsPerFat: 2, sectorsPerCluster: 1, rootEntries: 64 },
  { ...DOUBLE_DENSITY, sectors: 720, sides: 2, media: 0xfd, sectorsPerFat: 2 },
  { ...DOUBLE_DENSITY, sectors: 720, sides: 1, media: 0xf8, sectorsPerFat: 5 },
  { ...DOUBLE_DENSITY, sectors: 1440, sides: 2, media: 0xf9, sectorsPerFat: 5 },
  { ...HIGH_DENSITY, sectors: 2880, sectorsPerTrack: 18, sectorsPerFat: 5 },
  { ...HIGH_DENSITY, sectors: 5760, sectorsPerTrack: 36, sectorsPerFat: 10 },
];

export function readBootFields(sector: Uint8Array): BootFields {
  const read = ([offset, size]: readonly number[]): number =>
    sector.subarray(offset, offset + size).reduceRight((value, byte) => value * 256 + byte, 0);
  return Object.fromEntries(Object.entries(FIELDS).map(([name, field]) => [name, read(field)])) as BootFields;
}

export function writeBootFields(sector: Uint8Array, fields: Partial<BootFields>): void {
  for (const [name, value] of Object.entries(fields)) {
    const [offset, size] = FIELDS[name as keyof BootFields];
    for (let index = 0; index < size; index++) sector[offset + index] = value >>> 8 * index;
  }
}

export function isExecutable(sector: Uint8Array): boolean {
  return sumOfWords(sector, BOOT_SECTOR_SIZE) === EXECUTABLE_SUM;
}

export function setExecutable(sector: Uint8Array, executable: boolean): void {
  const checksum = EXECUTABLE_SUM - sumOfWords(sector, CHECKSUM_OFFSET) + (executable ? 0 : 1);
  sector.set([checksum >> 8, checksum], CHECKSUM_OFFSET);
}

function sumOfWords(sector: Uint8Array, length: number): number {
  let sum = 0;
  for (let offset = 0; offset < length; offset += 2) sum += sector[offset] << 8 | sector[offset + 1];
  return sum & 0xffff;
}
