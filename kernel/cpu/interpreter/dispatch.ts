import { ADDRESS_MASK, DIRECT_READ, ENTRIES_OFFSET, HANDLERS_OFFSET, HEAT_OFFSET } from "../../bus/address-space.ts";
import { BUDGET, PC } from "../state.ts";
import type { Value } from "../value.ts";
import { load, pushDenied } from "../wasm/access.ts";
import { type Code, Op } from "../wasm/code.ts";
import { Evaluator, GIVEN_BUDGET, GIVEN_OPCODE, GIVEN_PC } from "../wasm/evaluator.ts";
import { Place } from "../wasm/linker.ts";

/** Takes up a change that the host has made to the budget. */
export function reloadBudget(values: Evaluator): void {
  values.loadSlot(BUDGET);
  values.popInto(GIVEN_BUDGET);
}

export function loadHeat(values: Evaluator, pc: Value): Value {
  values.push(pc.and(ADDRESS_MASK)).memory(Op.load16, HEAT_OFFSET);
  return values.pop();
}

/** Goes on in the region at `pc`, if `intoRegions` and there is one, or else in the opcode's handler. */
export function dispatch(values: Evaluator, pc: Value, budget: Value, opcode: Value, intoRegions: boolean): void {
  values.push(values.keep(opcode).shl(1)).memory(Op.load16, HANDLERS_OFFSET);
  const handler = values.pop().add(Place.firstHandler);
  if (!intoRegions) return values.tailCall(handler, pc, budget, opcode);
  values.push(pc.and(ADDRESS_MASK)).memory(Op.load16, ENTRIES_OFFSET);
  const region = values.pop();
  values.tailCall(region.select(region, handler), pc, budget, opcode);
}

/**
 * Starts the next instruction with every check; a handler has a short cut for the usual case. With a `threshold` it tells
 * the host of hot code, and enters regions.
 */
export function writeDispatcher(threshold?: number, goodStart: boolean = false): Code {
  const values = new Evaluator(), address = values.keep(GIVEN_PC.and(ADDRESS_MASK));
  values.push(GIVEN_BUDGET.lt(1)).open(Op.if);
  values.storeSlot(PC, GIVEN_PC);
  values.push(GIVEN_BUDGET).op(Op.return).close();
  pushDenied(values, address, DIRECT_READ, true);
  values.rarely(() => {
    values.callHost("read", GIVEN_PC, GIVEN_BUDGET, GIVEN_PC, 2, 0);
    const opcode = values.pop().unsigned(2);
    reloadBudget(values);
    dispatch(values, GIVEN_PC, GIVEN_BUDGET, opcode, false);
  });
  if (threshold !== undefined) {
    values.push(loadHeat(values, GIVEN_PC).lt(threshold).eq(0));
    values.rarely(() => values.callHost("hot", address, +goodStart).op(Op.drop));
  }
  dispatch(values, GIVEN_PC, GIVEN_BUDGET, load(values, 2, address).unsigned(2), threshold !== undefined);
  return values.code;
}

/** The handler of an opcode that has not been met. */
export function writeLearner(): Code {
  const values = new Evaluator();
  values.callHost("learn", GIVEN_OPCODE);
  values.tailCall(values.pop(), GIVEN_PC, GIVEN_BUDGET, GIVEN_OPCODE);
  return values.code;
}
