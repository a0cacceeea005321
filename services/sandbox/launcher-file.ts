import { Cartridge } from "../../kernel/cartridge.ts";
import { long } from "../../kernel/guest.ts";
import { GEMDOS } from "../../sdk/calls/gemdos.ts";
import { encodeAtari } from "../../sdk/charset.ts";
import type { LaunchKind } from "../../sdk/plugin/powers/launching.ts";

/**
 * Where a launcher looks for the sandbox: a magic, then the gate that it calls with a5 at its basepage, d7 not zero for an
 * accessory, and a4 at its label. Launchers stay on users' disks, so none of this may ever change.
 */
export const LAUNCHER_MAGIC = { address: Cartridge.header.end - 16, value: 0x54524c31 } as const;
export const LAUNCHER_GATE: number = LAUNCHER_MAGIC.address + 4;

export interface Label {
  readonly name: string;
  readonly kind: LaunchKind;
  readonly title?: string;
}

const EXECUTABLE_MAGIC = 0x601a;
const FAST_LOAD = 1;
const STACK_BYTES = 2048;
/** The basepage, the code and its text, and the stack. */
const KEPT_BYTES = 1024 + STACK_BYTES;
const NO_PLUGIN = -32;
const APPL_YIELD = 201;

function code(labelBytes: number): number[] {
  return [
    [0x2e08], //                                       move.l a0,d7        only an accessory gets its basepage there
    [0x4bfa, -0x104], //                               lea start-256(pc),a5
    [0x4fed, KEPT_BYTES], //                           lea KEPT(a5),sp
    [0x4a87, 0x660e], //                               tst.l d7; bne.s look
    [0x4878, KEPT_BYTES, 0x2f0d, 0x4267], //           pea KEPT.w; move.l a5,-(sp); clr.w -(sp)
    [0x3f3c, GEMDOS.Mshrink.number, 0x4e41], //        move.w #Mshrink,-(sp); trap #1
    [0x49fa, 0x34], //                           look: lea label(pc),a4
    [0x0cb9, ...long(LAUNCHER_MAGIC.value), ...long(LAUNCHER_MAGIC.address)], // cmp.l #MAGIC,address
    [0x6606, 0x4eb9, ...long(LAUNCHER_GATE)], //       bne.s alone; jsr GATE    returns only if the plugin cannot start
    [0x4a87, 0x6614], //                        alone: tst.l d7; bne.s doze
    [0x486c, labelBytes], //                           pea message(a4)
    [0x3f3c, GEMDOS.Cconws.number, 0x4e41], //         move.w #Cconws,-(sp); trap #1
    [0x3f3c, NO_PLUGIN, 0x3f3c, GEMDOS.Pterm.number, 0x4e41], // Pterm(NO_PLUGIN)
    [0x303c, APPL_YIELD, 0x4e42, 0x60f8], //     doze: an accessory may not end, so it yields for ever
  ].flat();
}

/** A real TOS executable that starts a plugin. It grants nothing, and anywhere but in Trapline it only prints a line. */
export function launcherFile({ name, kind, title = name }: Label): Uint8Array {
  const label = encodeAtari(`${name}\0${kind}\0  ${title}\0`);
  const message = encodeAtari(`This starts the Trapline plugin ${name}, which is not loaded.\r\n\0`);
  const wordsToBytes = (words: number[]): number[] => words.flatMap((word) => [word >> 8, word]);
  const text = [...wordsToBytes(code(label.length)), ...label, ...message];
  if (text.length & 1) text.push(0);
  const sizes = [text.length, 0, KEPT_BYTES, 0, 0, FAST_LOAD].flatMap(long);
  return Uint8Array.from([...wordsToBytes([EXECUTABLE_MAGIC, ...sizes, 0]), ...text, 0, 0, 0, 0]);
}
