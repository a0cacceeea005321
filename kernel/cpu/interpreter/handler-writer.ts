import { ADDRESS_MASK, DIRECT_READ, DIRECT_WRITE } from "../../bus/address-space.ts";
import { Signal } from "../bus-cycle.ts";
import { type Flags, SERVICES, type Services } from "../core.ts";
import { describe } from "../decoder.ts";
import type { Form } from "../instruction.ts";
import type { Mode } from "../modes.ts";
import { type Access, type Backend, type BusRules, detailsOf, type Ending } from "../sequencer.ts";
import { BUDGET, EXTENSION, type Flag, FLAG_SLOTS, FLAGS, INTERPRETED, OVERWRITTEN, PC } from "../state.ts";
import type { Tap } from "../tap.ts";
import { type Term, Value } from "../value.ts";
import { load, pushDenied, pushWatched, store } from "../wasm/access.ts";
import { type Code, Op } from "../wasm/code.ts";
import { type Evaluator, GIVEN_BUDGET, GIVEN_OPCODE, GIVEN_PC } from "../wasm/evaluator.ts";
import { Place } from "../wasm/linker.ts";
import { regionIn, reloadBudget, warmUp } from "./dispatch.ts";
import { tapInstruction, tapJump } from "./tap-writer.ts";

export interface Setting {
  readonly bus: BusRules;
  /** The JIT's. With one, handlers keep its profile and enter its regions. */
  readonly threshold?: number;
  readonly tap?: Tap;
  /** The first extension word is in its state slot. */
  readonly fromQueue?: boolean;
  /** Added to the `Signal` bits of each access that goes to the host. */
  readonly signals?: number;
}

/** The instruction that follows. */
export interface Next {
  readonly pc: Value;
  readonly budget: Value;
}

/** A jump back by less than this is taken for a loop. */
const LOOP_REACH = 0x1000;
/** The target of a JMP or JSR is noted when these bits of its heat are clear. */
const SAMPLING_MASK = 127;
const FIXED_TARGETS: readonly Mode[] = ["abs.w", "abs.l", "d(PC)"];

/** The interpreter's back end: it writes the code that runs any opcode of one form. */
export class HandlerWriter implements Backend {
  readonly opcode: Value = GIVEN_OPCODE;
  readonly start: Value = GIVEN_PC;
  /** It changes by whole bus slots while the instruction runs, so nothing that is made from it may be kept. */
  readonly budget = GIVEN_BUDGET;
  readonly #form: Form;
  readonly #setting: Setting;
  readonly #proceed: (next: Next) => void;

  /** `proceed` writes what follows, once for each way through the instruction. */
  constructor(protected readonly values: Evaluator, form: Form, setting: Setting, proceed: (next: Next) => void) {
    this.#proceed = proceed;
    this.#form = form;
    this.#setting = setting;
  }

  compile(): void {
    if (this.#setting.tap) tapInstruction(this.values, this.#setting.tap);
    this.setRegister(INTERPRETED, this.register(INTERPRETED).add(1));
    describe(this.#form, this, this.#setting.bus);
  }

  wordAt(offset: number): Value {
    if (offset === 2 && this.#setting.fromQueue) return this.register(EXTENSION);
    return this.values.keep(load(this.values, 2, this.start.add(offset).and(ADDRESS_MASK)));
  }

  register(slot: Term): Value {
    this.values.loadSlot(slot);
    return this.values.pop();
  }

  setRegister(slot: Term, value: Term): void {
    this.values.storeSlot(slot, Value.of(value), true);
  }

  flag(flag: Flag): Value {
    return this.register(FLAG_SLOTS[flag]);
  }

  setFlags(flags: Flags): void {
    for (const flag of FLAGS) if (flags[flag] !== undefined) this.setRegister(FLAG_SLOTS[flag], flags[flag]);
  }

  read(access: Access): Value {
    const values = this.values, { size, address } = access;
    const result = values.variable(0), at = values.keep(values.keep(address).and(ADDRESS_MASK));
    pushDenied(values, at, DIRECT_READ, size > 1);
    values.rarely(() => {
      this.#slowAccess(access, 0);
      values.popInto(result);
    }, () => this.values.assign(result, load(values, size, at)));
    return result;
  }

  write(access: Access, value: Value): void {
    const values = this.values, { size, address, queued } = access;
    const at = values.keep(values.keep(address).and(ADDRESS_MASK));
    values.keep(value);
    pushDenied(values, at, DIRECT_WRITE, size > 1);
    pushWatched(values, size, at);
    values.code.op(Op.or);
    if (queued > 0) {
      const intoQueue = at.sub(this.start).add(size - 1 - this.#form.length).and(ADDRESS_MASK);
      values.push(intoQueue.ltu(2 * queued + size - 1)).op(Op.or);
    }
    values.rarely(
      () => this.#slowAccess(access, Signal.write, value).op(Op.drop),
      () => store(values, size, at, value),
    );
  }

  checkTarget(access: Access): void {
    const values = this.values;
    pushDenied(values, values.keep(access.address).and(ADDRESS_MASK), DIRECT_READ, true);
    values.rarely(() => this.#slowAccess(access, 0).op(Op.drop));
  }

  emptyQueue(): void {
    if (this.#setting.fromQueue) this.setRegister(OVERWRITTEN, 0);
  }

  report(budget: Value, signals: number, address: Value, data: Value): void {
    this.values.callHost("report", budget, signals, address, data).op(Op.drop);
  }

  eachBit(word: Value, body: (bit: Value, ordinal: Value) => number): void {
    const values = this.values, loop = {};
    const rest = values.variable(word), ordinal = values.variable(0);
    values.code.open(Op.loop, loop);
    values.push(rest).open(Op.if);
    values.scope(() => {
      values.push(rest).op(Op.trailingZeros);
      this.values.assign(GIVEN_BUDGET, GIVEN_BUDGET.sub(body(values.pop(), ordinal)));
      this.values.assign(ordinal, ordinal.add(1));
      this.values.assign(rest, rest.and(rest.sub(1)));
    });
    values.code.branch(loop);
    values.code.close().close();
  }

  when(condition: Value, body: () => void): void {
    this.values.when(condition, body);
  }

  /** Only where a jump leads, taken or not, is heat counted and a region looked for. So the JIT costs the rest little. */
  goOn({ pc, jumped, budget }: Ending): void {
    const values = this.values, { threshold, tap } = this.#setting;
    values.keep(budget);
    if (tap && jumped) tapJump(values, tap, this.#form);
    if (this.#form.isJump && threshold !== undefined) {
      if (jumped) this.#sampleTarget(pc);
      const mark = warmUp(values, values.keep(pc)), region = regionIn(mark);
      const isLoop = jumped ? this.start.sub(pc).ltu(LOOP_REACH) : Value.of(0);
      values.push(Value.of(threshold - 1).lt(mark));
      values.rarely(() =>
        values.tailCall(region.select(region, isLoop.select(Place.goodStart, Place.anyStart)), pc, budget)
      );
    }
    this.#proceed({ pc, budget });
  }

  serve(service: keyof Services, argument: Term, { pc, budget }: Ending): void {
    const values = this.values;
    this.setRegister(PC, pc);
    values.callHost("serve", this.start, budget, SERVICES.indexOf(service), argument).op(Op.drop);
    reloadBudget(values);
    values.tailCall(service === "setStatus" ? Place.goodStart : Place.anyStart, this.register(PC), GIVEN_BUDGET);
  }

  #sampleTarget(target: Value): void {
    const values = this.values, { mnemonic, modes } = this.#form;
    if (!["jmp", "jsr"].includes(mnemonic) || FIXED_TARGETS.includes(modes[0])) return;
    values.push(warmUp(values, this.start).and(SAMPLING_MASK).eq(0));
    values.rarely(() => values.callHost("noteJump", this.start.and(ADDRESS_MASK), target).op(Op.drop));
  }

  /** Leaves the host's answer on the stack. */
  #slowAccess(access: Access, direction: number, value: Term = 0): Code {
    const { address, manner, stackedPc, before, after } = access;
    const details = detailsOf(access, this.#form) | direction | (this.#setting.signals ?? 0);
    manner.flagsAtFault?.();
    this.values.callHost("access", this.start, before, details, address, value, stackedPc);
    this.values.assign(GIVEN_BUDGET, GIVEN_BUDGET.add(this.register(BUDGET).sub(after)));
    return this.values.code;
  }
}
