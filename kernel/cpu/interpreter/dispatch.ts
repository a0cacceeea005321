import { ADDRESS_MASK, DIRECT_READ, HANDLERS_OFFSET, MARKS_OFFSET } from "../../bus/address-space.ts";
import { BUDGET, PC } from "../state.ts";
import { type Term, Value } from "../value.ts";
import { load, pushDenied } from "../wasm/access.ts";
import { type Code, Op } from "../wasm/code.ts";
import { Evaluator, GIVEN_BUDGET, GIVEN_OPCODE, GIVEN_PC } from "../wasm/evaluator.ts";
import { Place } from "../wasm/linker.ts";

/** The sign bit of the opcode that a handler is given, which a lookup shifts out: a region may start after this one. */
export const BEFORE_GOOD_START = 1 << 31;

/** Takes up a change that the host has made to the budget. */
export function reloadBudget(values: Evaluator): void {
  values.loadSlot(BUDGET);
  values.popInto(GIVEN_BUDGET);
}

/** The place of the region that is entered at `pc`, or 0. */
export function regionAt(values: Evaluator, pc: Value): Value {
  values.push(pc.and(ADDRESS_MASK).shl(1)).memory(Op.load16, MARKS_OFFSET);
  return values.pop();
}

/** Counts a visit to `pc`. Gives the count before it, with the region that is entered there in the upper half. */
export function warmUp(values: Evaluator, pc: Value): Value {
  const index = values.keep(pc.and(ADDRESS_MASK).shl(1));
  values.push(index).memory(Op.load, MARKS_OFFSET);
  const stored = values.pop();
  // Memory has the halves the other way round, so that the count wraps without a carry into the region.
  values.push(index);
  values.push(stored.add(1 << 16)).memory(Op.store, MARKS_OFFSET);
  values.push(stored).constant(16).op(Op.rotl);
  return values.pop();
}

/** The region in what `warmUp` gave. */
export function regionIn(mark: Value): Value {
  return mark.shr(16);
}

/** Goes on in `region`, or if that is 0, in the opcode's handler. */
export function dispatch(values: Evaluator, pc: Value, budget: Value, opcode: Value, region: Term = 0): void {
  values.push(values.keep(opcode).shl(1)).memory(Op.load16, HANDLERS_OFFSET);
  values.tailCall(Value.of(region).select(region, values.pop().add(Place.firstHandler)), pc, budget, opcode);
}

/**
 * Starts the next instruction with every check; a handler has a short cut for the usual case. With a `threshold` it tells
 * the host of hot code, and enters regions.
 */
export function writeDispatcher(place: number, threshold?: number): Code {
  const values = new Evaluator(), address = values.keep(GIVEN_PC.and(ADDRESS_MASK));
  values.push(GIVEN_BUDGET.lt(1)).open(Op.if);
  values.storeSlot(PC, GIVEN_PC);
  values.push(GIVEN_BUDGET).op(Op.return).close();
  pushDenied(values, address, DIRECT_READ, true);
  values.rarely(() => {
    values.callHost("opcodeAt", GIVEN_PC, GIVEN_BUDGET);
    const opcode = values.pop().unsigned(2);
    reloadBudget(values);
    dispatch(values, GIVEN_PC, GIVEN_BUDGET, opcode);
  });
  const entersRegions = threshold !== undefined && place !== Place.patched;
  if (entersRegions) {
    // First, as each of the look-ups below is likely to miss the host's cache.
    const region = regionAt(values, GIVEN_PC);
    values.push(region).open(Op.if);
    values.tailCall(region, GIVEN_PC, GIVEN_BUDGET);
    values.code.close();
  }
  if (threshold !== undefined) {
    values.push(warmUp(values, GIVEN_PC).unsigned(2).lt(threshold).eq(0));
    values.rarely(() => values.callHost("hot", GIVEN_PC, +(place !== Place.anyStart)).op(Op.drop));
  }
  const opcode = load(values, 2, address).unsigned(2);
  if (place === Place.patched) dispatch(values, GIVEN_PC, GIVEN_BUDGET, opcode.or(BEFORE_GOOD_START));
  else dispatch(values, GIVEN_PC, GIVEN_BUDGET, opcode, entersRegions ? regionAt(values, GIVEN_PC) : 0);
  return values.code;
}

/** The handler of an opcode that has none of its own. */
export function writeLearner(): Code {
  const values = new Evaluator();
  values.callHost("learn", GIVEN_PC, GIVEN_BUDGET, GIVEN_OPCODE.unsigned(2));
  const place = values.pop();
  reloadBudget(values);
  values.loadSlot(PC);
  values.tailCall(place, values.pop(), GIVEN_BUDGET, GIVEN_OPCODE);
  return values.code;
}
