import { OsHeader } from "../../sdk/system-variables.ts";
import { type Firmware, ROM_BASE } from "./firmware.ts";

const BRANCH_SHORT = 0x6000;
const TOS_VERSION = 0x0104;
/** TOS 1.04's, in binary-coded decimal and as GEMDOS packs it. Programs tell versions apart by it. */
const BUILD_DATE = { bcd: 0x04061989, packed: 0x1286 } as const;
const USA_NTSC = 0;

export interface HeaderPointers {
  readonly resetHandler: number;
  readonly kbshift: number;
  readonly run: number;
  readonly gemMagic: number;
  readonly root: number;
}

/** Fills in the start of the ROM. Its first two longs are also the 68000's reset vectors. */
export function writeOsHeader({ image, ramEnd }: Firmware, pointers: HeaderPointers): void {
  image.setUint16(OsHeader.entry, BRANCH_SHORT | pointers.resetHandler - ROM_BASE - 2);
  image.setUint16(OsHeader.version, TOS_VERSION);
  image.setUint32(OsHeader.base, ROM_BASE);
  image.setUint32(OsHeader.end, ramEnd);
  image.setUint32(OsHeader.date, BUILD_DATE.bcd);
  image.setUint16(OsHeader.configuration, USA_NTSC);
  image.setUint16(OsHeader.dosDate, BUILD_DATE.packed);
  for (const [name, address] of Object.entries(pointers)) {
    image.setUint32(OsHeader[name as keyof HeaderPointers], address);
  }
}
