/** What a block device and the BIOS exchange. The parameter block is nine words that Getbpb points at. */
import { type Layout, usable } from "./layout.ts";

export const MediaChange = { none: 0, perhaps: 1, changed: 2 } as const;
export const RwabsMode = { read: 0, write: 1, ignoreChange: 2 } as const;
/** Where the arguments of `hdv_rw` lie on the stack, after the return address. */
export const RwabsArgument = { mode: 0, buffer: 2, count: 6, sector: 8, drive: 10 } as const;

const FIELDS = [
  "sectorSize",
  "sectorsPerCluster",
  "clusterSize",
  "rootSectors",
  "sectorsPerFat",
  "fatStart",
  "dataStart",
  "clusters",
  "flags",
] as const;
const Flag = { fat16: 1, oneFat: 2 } as const;

type Bpb = Record<typeof FIELDS[number], number>;

export const BPB_SIZE = FIELDS.length * 2;

export function writeBpb(
  memory: { write16(address: number, value: number): void },
  address: number,
  layout: Layout,
): void {
  const flags = (layout.fatBits === 16 ? Flag.fat16 : 0) | (layout.fats === 1 ? Flag.oneFat : 0);
  const bpb: Bpb = { ...layout, clusterSize: layout.sectorSize * layout.sectorsPerCluster, flags };
  FIELDS.forEach((name, index) => memory.write16(address + 2 * index, bpb[name] & 0xffff));
}

/** Undefined if it makes no sense. */
export function readBpb(memory: { read16(address: number): number }, address: number): Layout | undefined {
  const bpb = Object.fromEntries(FIELDS.map((name, index) => [name, memory.read16(address + 2 * index)])) as Bpb;
  return usable({ ...bpb, fatBits: bpb.flags & Flag.fat16 ? 16 : 12, fats: bpb.flags & Flag.oneFat ? 1 : 2 });
}
