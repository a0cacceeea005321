import { JOURNAL_OFFSET } from "../../bus/address-space.ts";
import { ENTRY_WORDS, FULL_JOURNAL, LATCH_SHIFT, type LatchWiring, TAKES_SWITCHES } from "../../bus/latches.ts";
import { ACCESS_CYCLES } from "../bus-cycle.ts";
import { type Size, type Term, Value } from "../value.ts";
import { load, pushOutside, pushUserMode, store } from "./access.ts";
import { Op } from "./code.ts";
import type { Evaluator } from "./evaluator.ts";

// The direct path to `Latches`, for a word or a long. Addresses have been cut to 24 bits. A read is a plain `load`.

function loadWord(values: Evaluator, index: number): Value {
  values.push(0).memory(Op.load, JOURNAL_OFFSET + 4 * index);
  return values.pop();
}

function storeEntry(values: Evaluator, end: Value, budget: Value, write: Value): void {
  const entry = values.keep(end.shl(2));
  values.push(entry);
  values.push(budget).memory(Op.store, JOURNAL_OFFSET + 4);
  values.push(entry);
  values.push(write).memory(Op.store, JOURNAL_OFFSET + 8);
}

/** Pushes whether the access must go the long way. */
export function pushLatchDenied(values: Evaluator, { start, count }: LatchWiring, size: Size, at: Value): void {
  pushOutside(values, at, start, start + 2 * count + 2 - size, true);
  pushUserMode(values).op(Op.or);
  values.push(FULL_JOURNAL).constant(0).memory(Op.load, JOURNAL_OFFSET).op(Op.lt).op(Op.or);
}

/** The write begins at the budget `slot`. Made a second time, it changes nothing. */
export function storeLatch(
  values: Evaluator,
  { start, bits }: LatchWiring,
  size: Size,
  at: Value,
  value: Value,
  slot: Value,
  isLowFirst: Term,
): void {
  const order = Value.of(isLowFirst), high = value.shr(16);
  const words = size === 2 ? [[at, value]] : [
    [order.select(at.add(2), at), order.select(value, high)],
    [order.select(at, at.add(2)), order.select(high, value)],
  ];
  let end = loadWord(values, 0);
  words.forEach(([to, word], index) => {
    const kept = values.keep(word.and(bits)), isChange = load(values, 2, values.keep(to)).ne(kept);
    store(values, 2, to, kept);
    // The entry is always written, and counted only for a change: a branch would often be guessed wrong.
    storeEntry(values, end, slot.sub(index * ACCESS_CYCLES), to.sub(start).shl(LATCH_SHIFT - 1).or(kept));
    end = values.keep(end.add(isChange.mul(ENTRY_WORDS)));
  });
  values.push(0);
  values.push(end).memory(Op.store, JOURNAL_OFFSET);
}

/** Puts the write of a byte in the journal, and goes to `done`, if it is to a switch and the journal takes those now. */
export function trySwitch(
  values: Evaluator,
  { count, switches }: LatchWiring,
  at: Value,
  byte: Value,
  budget: Value,
  done: object,
): void {
  values.push(loadWord(values, TAKES_SWITCHES)).open(Op.if);
  const index = switches.reduce((other, address, n) => at.eq(address).select(count + n, other), Value.of(0));
  const end = loadWord(values, 0);
  values.push(values.keep(index).ne(0).and(end.lt(FULL_JOURNAL + 1))).open(Op.if);
  storeEntry(values, end, budget, index.shl(LATCH_SHIFT).or(byte.unsigned(1)));
  values.push(0);
  values.push(end.add(ENTRY_WORDS)).memory(Op.store, JOURNAL_OFFSET).branch(done);
  values.code.close().close();
}
