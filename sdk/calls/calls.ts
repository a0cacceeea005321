import { AES } from "./aes.ts";
import { BIOS } from "./bios.ts";
import { GEMDOS } from "./gemdos.ts";
import { LINEA } from "./linea.ts";
import { VDI } from "./vdi.ts";
import { XBIOS } from "./xbios.ts";

/** Every system call, by vector and name. */
export const CALLS = { gemdos: GEMDOS, bios: BIOS, xbios: XBIOS, vdi: VDI, aes: AES, linea: LINEA } as const;
