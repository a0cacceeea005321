import type { Memory } from "../../../kernel/bus/memory.ts";
import type { Eventually } from "../../../kernel/routines.ts";
import type { RawArguments } from "../../../sdk/calls/table.ts";
import type { VDI } from "../../../sdk/calls/vdi.ts";
import { VdiBlock, VdiControl } from "../../calls/conventions.ts";

export type VdiName = keyof typeof VDI;

/** What a VDI call gives back. */
export interface Reply {
  readonly intout?: readonly number[];
  readonly ptsout?: readonly number[];
  /** Of a workstation that was just opened; 0 if it could not be. */
  readonly handle?: number;
  /** The routine that a `vex_` call replaced. */
  readonly oldHandler?: number;
}

/** Implementations of some VDI calls. `Subject` is what the call's handle stands for. */
export type VdiCalls<Subject> = {
  readonly [Name in VdiName]?: (subject: Subject, args: RawArguments<typeof VDI[Name]>) => Eventually<Reply | void>;
};

/** Where a `vex_` call's second pointer lies in `contrl`. */
export const OLD_HANDLER = VdiControl.pointers + 4;

/** Puts a reply into the arrays of the parameter block at `block`. */
export function writeReply(memory: Memory, block: number, reply: Reply): void {
  const { intout = [], ptsout = [], handle, oldHandler } = reply;
  const contrl = memory.read32(block + VdiBlock.contrl);
  memory.write16(contrl + VdiControl.intout, intout.length);
  memory.write16(contrl + VdiControl.ptsout, ptsout.length >> 1);
  intout.forEach((word, i) => memory.write16(memory.read32(block + VdiBlock.intout) + 2 * i, word));
  ptsout.forEach((word, i) => memory.write16(memory.read32(block + VdiBlock.ptsout) + 2 * i, word));
  if (handle !== undefined) memory.write16(contrl + VdiControl.handle, handle);
  if (oldHandler !== undefined) memory.write32(contrl + OLD_HANDLER, oldHandler);
}
