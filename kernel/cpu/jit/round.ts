import { Value } from "../value.ts";
import { Op } from "../wasm/code.ts";
import type { Evaluator } from "../wasm/evaluator.ts";
import type { Path } from "./path.ts";
import type { Poll } from "./polling.ts";

/** A count-down from less than this is over sooner than the host could skip it. */
const LEAST_COUNT = 16;

/** Writes both ends of a round of a loop that may only be waiting. */
export class Round {
  readonly #values: Evaluator;
  readonly #poll: Poll;
  readonly #budget: Value;
  /** As the round began. */
  readonly #registers = new Map<number, Value>();

  constructor(values: Evaluator, poll: Poll, path: Path) {
    this.#values = values;
    this.#poll = poll;
    this.#budget = values.variable(path.budget);
    path.registers.forEach((value, slot) => {
      if (poll.registers >> slot & 1 || slot === poll.counter?.slot) this.#registers.set(slot, values.variable(value));
    });
  }

  /** If the round has changed nothing but its count, the host skips those that are sure to be the same. */
  end(path: Path): void {
    const values = this.#values, { counter } = this.#poll, budget = path.budget = values.variable(path.budget);
    const count = counter ? this.#takeCount(path, counter.slot) : Value.of(0);
    values.push(counter ? Value.of(LEAST_COUNT).ltu(count.unsigned(counter.size)) : 1);
    for (const [slot, value] of this.#registers) {
      if (slot === counter?.slot) continue;
      path.pushRegister(values, slot);
      values.push(value).op(Op.eq).op(Op.and);
    }
    values.rarely(() => {
      const before = counter ? this.#registers.get(counter.slot)! : 0;
      values.callHost("skip", this.#budget.sub(budget), budget, counter?.slot ?? 0, counter?.size ?? 0, before);
      values.popInto(budget);
      if (!counter) return;
      values.loadSlot(counter.slot);
      values.popInto(count);
    });
  }

  /** Stores the count for the host, and gives a variable in which the path holds it from now on. */
  #takeCount(path: Path, slot: number): Value {
    path.storeRegisters(this.#values);
    path.pushRegister(this.#values, slot);
    path.registers = path.registers.slice();
    return path.registers[slot] = this.#values.pop();
  }
}
