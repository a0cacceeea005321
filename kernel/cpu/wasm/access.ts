import { DIRECT_WRITE, PAGE_SHIFT, RIGHTS_OFFSET, WATCH_OFFSET } from "../../bus/address-space.ts";
import { StatusBit } from "../../exceptions.ts";
import { SYSTEM_BYTE } from "../state.ts";
import type { Size, Value } from "../value.ts";
import { type Code, Op } from "./code.ts";
import type { Evaluator } from "./evaluator.ts";

// The direct path to guest memory. Addresses have been cut to 24 bits.

/** Pushes whether the address's page lacks the right, or the address is odd where it must be even. */
export function pushDenied(values: Evaluator, address: Value, right: number, mustBeEven: boolean): void {
  const code = values.push(address.shr(PAGE_SHIFT)).memory(Op.load8, RIGHTS_OFFSET);
  // A page that can be written can be read too, so either way the lowest bit decides.
  if (right === DIRECT_WRITE) code.constant(1).op(Op.shr);
  if (mustBeEven) values.push(address.not()).op(Op.and).constant(1).op(Op.and);
  code.op(Op.eqz);
}

/** Pushes whether the CPU is in user mode, which shuts it out of the chips and the supervisor's pages. */
export function pushUserMode(values: Evaluator): Code {
  return values.loadSlot(SYSTEM_BYTE).constant(StatusBit.supervisor).op(Op.and).op(Op.eqz);
}

/** The quicker check, for the address as it is: pushes whether it is outside a range, or odd where it must be even. */
export function pushOutside(values: Evaluator, address: Value, start: number, end: number, mustBeEven: boolean): void {
  const code = values.push(address.sub(start)), length = Math.max(0, end - start);
  // Rotating turns an odd offset into a huge one.
  if (mustBeEven) code.constant(1).op(Op.rotr);
  code.constant(mustBeEven ? length >> 1 : length).op(Op.geu);
}

/** Pushes something other than zero if a write there must be seen by the bus. With an offset, the address is even. */
export function pushWatched(values: Evaluator, size: Size, address: Value, offset: number = 0): void {
  values.push(address.shr(1)).memory(size === 4 ? Op.load16 : Op.load8, WATCH_OFFSET + (offset >> 1));
}

/** Sign-extended. */
export function load(values: Evaluator, size: Size, address: Value, offset: number = 0): Value {
  values.push(address).memory(size === 1 ? Op.load8Signed : size === 2 ? Op.load16 : Op.load, offset);
  return values.pop().swapped(size).signed(size === 2 ? 2 : 4);
}

export function store(values: Evaluator, size: Size, address: Value, value: Value, offset: number = 0): void {
  values.push(address);
  values.push(value.swapped(size)).memory(size === 1 ? Op.store8 : size === 2 ? Op.store16 : Op.store, offset);
}
