import { call } from "./table.ts";

/** The number of an escape (opcode 5) or a drawing primitive (opcode 11), which `contrl[5]` tells apart. */
export function subcall(opcode: number, sub: number): number {
  return opcode | sub << 8;
}

/** Trap #2 with 115 in d0. Words come from `intin`, coordinates from `ptsin`, pointers from `contrl[7]` on. */
export const VDI = {
  v_pline: call(6, { points: "points" }),
  v_gtext: call(8, { x: "coordinate", y: "coordinate", text: "text" }),
  v_bar: call(subcall(11, 1), { points: "points" }),
} as const;
