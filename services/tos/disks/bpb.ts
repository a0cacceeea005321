/** The BIOS parameter block: nine words that Getbpb points at. */
import type { Memory } from "../../../kernel/bus/memory.ts";
import { type Layout, usable } from "../../../sdk/disk/layout.ts";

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

export function writeBpb(memory: Memory, address: number, layout: Layout): void {
  const flags = (layout.fatBits === 16 ? Flag.fat16 : 0) | (layout.fats === 1 ? Flag.oneFat : 0);
  const bpb: Bpb = { ...layout, clusterSize: layout.sectorSize * layout.sectorsPerCluster, flags };
  FIELDS.forEach((name, index) => memory.write16(address + 2 * index, bpb[name] & 0xffff));
}

/** Undefined if it makes no sense. */
export function readBpb(memory: Memory, address: number): Layout | undefined {
  const bpb = Object.fromEntries(FIELDS.map((name, index) => [name, memory.read16(address + 2 * index)])) as Bpb;
  return usable({ ...bpb, fatBits: bpb.flags & Flag.fat16 ? 16 : 12, fats: bpb.flags & Flag.oneFat ? 1 : 2 });
}
