import type { Memory } from "../../../kernel/bus/memory.ts";
import { type Eventually, isRoutine, type Routine } from "../../../kernel/routines.ts";
import type { LINEA } from "../../../sdk/calls/linea.ts";
import { VdiBlock, VdiControl } from "../../calls/conventions.ts";
import { readWords } from "../../calls/strings.ts";
import { type LineADrawing, lineADrawing } from "../linea/drawing.ts";
import { ATTRIBUTE_CALLS } from "./attributes.ts";
import { Workstations } from "./control.ts";
import { ESCAPES } from "./escapes.ts";
import { inputCalls } from "./input.ts";
import { OUTPUT_CALLS } from "./output.ts";
import { PALETTE_CALLS } from "./palette.ts";
import { FORM_WORDS } from "./pointer.ts";
import { RASTER_CALLS } from "./rasters.ts";
import { type Reply, type VdiCalls, type VdiName, writeReply } from "./reply.ts";
import { TEXT_CALLS } from "./text.ts";
import { ARRAYS, type Vdi } from "./vdi.ts";
import type { Workstation } from "./workstation.ts";

/** Where a call takes a fixed number of words, TOS ignores the counts in `contrl`, and programs get them wrong. */
const FIXED_LENGTHS: Partial<Record<VdiName, readonly [argument: string, words: number]>> = {
  v_opnwk: ["workIn", 11],
  v_opnvwk: ["workIn", 11],
  vsc_form: ["form", FORM_WORDS],
  vs_clip: ["points", 4],
  vr_recfl: ["points", 4],
  v_bar: ["points", 4],
  v_rbox: ["points", 4],
  v_rfbox: ["points", 4],
  v_circle: ["points", 6],
  v_arc: ["points", 8],
  v_pieslice: ["points", 8],
  vro_cpyfm: ["points", 8],
  vrt_cpyfm: ["points", 8],
};

/** Mends the arguments of such a call, whose parameter block is at `block`. */
export function readFixedArray(bus: Memory, block: number, name: VdiName, args: object): void {
  const fixed = FIXED_LENGTHS[name];
  if (fixed) {
    const array = bus.read32(block + (fixed[0] === "points" ? VdiBlock.ptsin : VdiBlock.intin));
    (args as Record<string, unknown>)[fixed[0]] = readWords(bus, array, fixed[1]);
  }
}

/** The screen's driver: it finds a call's workstation, runs the call and writes its reply. */
export class Driver {
  readonly workstations: Workstations;
  readonly calls: Required<VdiCalls<Workstation<Vdi>>>;
  readonly lineACalls: LineADrawing;

  constructor(private readonly vdi: Vdi) {
    this.workstations = new Workstations(vdi);
    this.lineACalls = lineADrawing(vdi);
    this.calls = {
      ...this.workstations.calls,
      ...ATTRIBUTE_CALLS,
      ...PALETTE_CALLS,
      ...OUTPUT_CALLS,
      ...TEXT_CALLS,
      ...RASTER_CALLS,
      ...inputCalls(vdi),
      ...ESCAPES,
    };
  }

  /** A call with a handle that is not open does nothing. */
  serve(name: VdiName, args: object): Eventually<void> {
    const { machine: { bus, cpu }, lineA } = this.vdi.wiring, block = cpu.d[1];
    const contrl = bus.read32(block + VdiBlock.contrl), opens = name === "v_opnwk" || name === "v_opnvwk";
    const workstation = this.workstations.find(opens ? undefined : bus.read16(contrl + VdiControl.handle));
    if (!workstation) return writeReply(bus, block, {});
    // The host's own blocks last for one call, so Line-A must not be left pointing at them.
    if (contrl < bus.ramSize) lineA.setWords("CONTRL", readWords(bus, block, 2 * ARRAYS.length));
    readFixedArray(bus, block, name, args);
    const finish = (reply: Reply | void): void => {
      workstation.publish();
      writeReply(bus, block, reply ?? {});
    };
    const outcome = this.calls[name](workstation, args as never);
    if (!isRoutine<Reply | void>(outcome)) return finish(outcome);
    return function* (): Routine {
      finish(yield* outcome);
    }();
  }

  serveLineA(name: keyof typeof LINEA): Eventually<number | void> {
    if (name !== "init") return this.lineACalls[name]();
  }
}
