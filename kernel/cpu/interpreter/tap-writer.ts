/** A `Tap`'s part of each handler. */
import { ADDRESS_MASK, MARKS_OFFSET } from "../../bus/address-space.ts";
import type { Form } from "../instruction.ts";
import { JUMPS_DISTANCE, Span, type Tap } from "../tap.ts";
import { Value } from "../value.ts";
import { Op } from "../wasm/code.ts";
import { type Evaluator, GIVEN_BUDGET, GIVEN_PC } from "../wasm/evaluator.ts";

const CALLS = ["jsr", "bsr"];
const RETURNS = ["rts", "rtr"];

function count(values: Evaluator, address: Value): void {
  const index = values.keep(address.and(ADDRESS_MASK).shl(1));
  values.push(index);
  values.push(index).memory(Op.load, MARKS_OFFSET).constant(1).op(Op.add).memory(Op.store, MARKS_OFFSET);
}

export function tapInstruction(values: Evaluator, { isCounting, follower }: Tap): void {
  if (isCounting) count(values, GIVEN_PC);
  if (!follower) return;
  values.push(GIVEN_PC.and(ADDRESS_MASK));
  values.loadSlot(Span.start).op(Op.sub);
  values.loadSlot(Span.length).op(Op.geu);
  values.rarely(() => values.callHost("arrive", GIVEN_PC, GIVEN_BUDGET).op(Op.drop));
}

export function tapJump(values: Evaluator, { isCounting, follower }: Tap, { mnemonic }: Form): void {
  if (isCounting) count(values, GIVEN_PC.xor(JUMPS_DISTANCE));
  if (!follower) return;
  if (CALLS.includes(mnemonic)) values.storeSlot(Span.isCall, Value.of(1));
  if (CALLS.includes(mnemonic) || RETURNS.includes(mnemonic)) values.storeSlot(Span.length, Value.of(0));
}
