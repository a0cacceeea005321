import { DIRECT_WRITE, PAGE_SHIFT, RIGHTS_OFFSET, WATCH_OFFSET } from "../../bus/address-space.ts";
import type { Size, Value } from "../value.ts";
import { Op } from "./code.ts";
import type { Evaluator } from "./evaluator.ts";

// The direct path to guest memory. Addresses have been cut to 24 bits.

const EVEN_BYTES = 0x00ff00ff;

/** WebAssembly is little-endian, and has no instruction for this. */
function pushSwapped(values: Evaluator, size: Size, value: Value): void {
  if (size === 1) values.push(value);
  else if (size === 2) values.push(value.shl(8).or(value.shr(8).and(0xff)));
  else {
    values.push(value.and(~EVEN_BYTES)).constant(8).op(Op.rotl);
    values.push(value.and(EVEN_BYTES)).constant(24).op(Op.rotl).op(Op.or);
  }
}

/** Pushes whether the address's page lacks the right, or the address is odd where it must be even. */
export function pushDenied(values: Evaluator, address: Value, right: number, mustBeEven: boolean): void {
  const code = values.push(address.shr(PAGE_SHIFT)).memory(Op.load8, RIGHTS_OFFSET);
  // A page that can be written can be read too, so either way the lowest bit decides.
  if (right === DIRECT_WRITE) code.constant(1).op(Op.shr);
  if (mustBeEven) values.push(address.not()).op(Op.and).constant(1).op(Op.and);
  code.op(Op.eqz);
}

/** Pushes something other than zero if a write there must be seen by the bus. With an offset, the address is even. */
export function pushWatched(values: Evaluator, size: Size, address: Value, offset: number = 0): void {
  values.push(address.shr(1)).memory(size === 4 ? Op.load16 : Op.load8, WATCH_OFFSET + (offset >> 1));
}

/** Sign-extended. */
export function pushLoaded(values: Evaluator, size: Size, address: Value, offset: number = 0): void {
  values.push(address).memory(size === 1 ? Op.load8Signed : size === 2 ? Op.load16 : Op.load, offset);
  if (size > 1) values.scope(() => pushSwapped(values, size, values.pop()));
  if (size === 2) values.code.op(Op.extend16);
}

export function store(values: Evaluator, size: Size, address: Value, value: Value, offset: number = 0): void {
  values.keep(value);
  values.push(address);
  pushSwapped(values, size, value);
  values.code.memory(size === 1 ? Op.store8 : size === 2 ? Op.store16 : Op.store, offset);
}
