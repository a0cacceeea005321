/** Masters as files. A .CCP file is one line of text that gives its version and shape, and then the sectors. */
import { decodeAtari, encodeAtari } from "trapline/plugin";
import { FLOPPY_SECTOR_SIZE, isPossible, LARGEST_FLOPPY_IMAGE, sectorCount } from "trapline/sdk/disk/geometry.ts";
import { decodeMsa, encodeMsa, isMsa } from "trapline/sdk/disk/msa.ts";
import { decodeSt } from "trapline/sdk/disk/st.ts";
import { InputError } from "trapline/sdk/errors.ts";
import { type Master, sectorsIn } from "./master.ts";

const MARK = "TRAPLINE CODECOPY";
const VERSION = 1;
export const LONGEST_HEADER = 80;
/** An .MSA file adds a little to each track. */
export const LARGEST_FILE = LARGEST_FLOPPY_IMAGE + 1024;

function headerOf(file: Uint8Array): string {
  return decodeAtari(file.subarray(0, file.subarray(0, LONGEST_HEADER).indexOf("\n".charCodeAt(0)) + 1));
}

/** Throws for a .CCP file that this release did not write, given its first bytes. */
export function checkOurs(name: string, file: Uint8Array): void {
  const header = headerOf(file);
  if (header.startsWith(`${MARK} ${VERSION} `)) return;
  if (header.startsWith(MARK)) throw new InputError(`${name} is from a later release of Trapline.`);
  if (name.endsWith(".CCP")) throw new InputError(`${name} is in the original CodeCopy's unpublished format.`);
}

function decodeCcp(name: string, file: Uint8Array): Master {
  const header = headerOf(file), bytes = file.slice(header.length);
  const [tracks, sides, sectorsPerTrack, count] = header.slice(`${MARK} ${VERSION} `.length).split(" ").map(Number);
  const master = { tracks, sides, sectorsPerTrack, bytes };
  const isWhole = Number.isInteger(count) && count > 0 && count === sectorsIn(master) && count <= sectorCount(master);
  if (!isPossible(master) || !isWhole) throw new InputError(`${name} is damaged or cut short.`);
  return master;
}

/** Goes by the contents. */
export function decodeMaster(name: string, file: Uint8Array): Master {
  if (file.length > LARGEST_FILE) throw new InputError(`${name} is larger than any floppy.`);
  checkOurs(name, file);
  if (headerOf(file).startsWith(MARK)) return decodeCcp(name, file);
  return isMsa(file) ? decodeMsa(file) : decodeSt(file);
}

/** Goes by the extension. */
export function encodeMaster(name: string, master: Master): Uint8Array {
  const { tracks, sides, sectorsPerTrack, bytes } = master;
  if (/\.(ST|MSA)$/.test(name)) {
    const whole = new Uint8Array(sectorCount(master) * FLOPPY_SECTOR_SIZE);
    whole.set(bytes);
    return name.endsWith(".ST") ? whole : encodeMsa({ ...master, bytes: whole });
  }
  const header = encodeAtari(`${[MARK, VERSION, tracks, sides, sectorsPerTrack, sectorsIn(master)].join(" ")}\n`);
  const file = new Uint8Array(header.length + bytes.length);
  file.set(header);
  file.set(bytes, header.length);
  return file;
}
