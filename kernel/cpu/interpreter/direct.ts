import { ADDRESS_MASK, type AddressSpace } from "../../bus/address-space.ts";
import { Signal } from "../bus-cycle.ts";
import { type Flags, SERVICES, type Services } from "../core.ts";
import { decode, describe } from "../decoder.ts";
import type { Form } from "../instruction.ts";
import { type Access, type Backend, detailsOf, eachKnownBit, type Ending } from "../sequencer.ts";
import { BUDGET, type Flag, FLAG_SLOTS, FLAGS, INTERPRETED, PC } from "../state.ts";
import { type Term, Value } from "../value.ts";
import type { Host } from "../wasm/code.ts";

/**
 * A back end that writes no code. All that it gives are constants, so the semantics fold into their results, and the
 * instruction is run as it is described. That is a thousand times slower than a handler, and quicker than writing one.
 */
class Direct implements Backend {
  readonly opcode: Value;
  readonly start: Value;
  readonly budget: Value;
  readonly eachBit = eachKnownBit;
  readonly #form: Form;
  readonly #space: AddressSpace;
  readonly #state: Int32Array;
  readonly #host: Host;
  /** What the host has added to the budget, in whole bus slots. */
  #shift = 0;
  /** The description goes on with the ways that were not taken. */
  #hasEnded = false;

  constructor(space: AddressSpace, state: Int32Array, host: Host, opcode: number) {
    this.opcode = Value.of(opcode);
    this.start = Value.of(state[PC]);
    this.budget = Value.of(state[BUDGET]);
    this.#form = decode(opcode);
    this.#space = space;
    this.#state = state;
    this.#host = host;
  }

  wordAt(offset: number): Value {
    return Value.of(this.#space.view.getInt16(this.start.number + offset & ADDRESS_MASK));
  }

  register(slot: Term): Value {
    return Value.of(this.#state[Value.of(slot).number]);
  }

  setRegister(slot: Term, value: Term): void {
    if (!this.#hasEnded) this.#state[Value.of(slot).number] = Value.of(value).number;
  }

  flag(flag: Flag): Value {
    return this.register(FLAG_SLOTS[flag]);
  }

  setFlags(flags: Flags): void {
    for (const flag of FLAGS) if (flags[flag] !== undefined) this.setRegister(FLAG_SLOTS[flag], flags[flag]);
  }

  read(access: Access): Value {
    return Value.of(this.#access(access, 0, 0));
  }

  write(access: Access, value: Value): void {
    this.#access(access, Signal.write, value.number);
  }

  checkTarget(access: Access): void {
    this.#access(access, 0, 0);
  }

  /** It never runs while the queue differs from memory. */
  emptyQueue(): void {}

  report(budget: Value, signals: number, address: Value, data: Value): void {
    if (!this.#hasEnded) this.#host.report(budget.number + this.#shift, signals, address.number, data.number);
  }

  when(): never {
    throw new Error("an instruction that runs directly has a condition that is no constant");
  }

  goOn({ pc, budget }: Ending): void {
    this.setRegister(PC, pc);
    this.setRegister(BUDGET, budget.add(this.#shift));
    this.#hasEnded = true;
  }

  serve(service: keyof Services, argument: Term, ending: Ending): void {
    this.goOn(ending);
    this.#host.serve(this.start.number, this.#state[BUDGET], SERVICES.indexOf(service), Value.of(argument).number);
  }

  #access(access: Access, direction: number, value: number): number {
    if (this.#hasEnded) return 0;
    const { address, manner, stackedPc, before, after } = access, details = detailsOf(access, this.#form) | direction;
    manner.flagsAtFault?.();
    const budget = before.number + this.#shift;
    const answer = this.#host.access(this.start.number, budget, details, address.number, value, stackedPc.number);
    this.#shift = this.#state[BUDGET] - after.number;
    return answer;
  }
}

/** Runs the instruction at the PC in the CPU's state, and leaves the next PC and the budget there. */
export function runDirectly(space: AddressSpace, state: Int32Array, host: Host, opcode: number): void {
  state[INTERPRETED]++;
  describe(decode(opcode), new Direct(space, state, host, opcode), space);
}
