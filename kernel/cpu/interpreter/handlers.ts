import { ADDRESS_MASK, type AddressSpace, DIRECT_READ, HANDLERS_OFFSET, RUNS_OFFSET } from "../../bus/address-space.ts";
import { decode } from "../decoder.ts";
import type { Form } from "../instruction.ts";
import { INTERPRETED, RUN_ALONE, stateOf } from "../state.ts";
import type { Tap } from "../tap.ts";
import type { Value } from "../value.ts";
import { load, pushDenied } from "../wasm/access.ts";
import { type Code, Op } from "../wasm/code.ts";
import { Evaluator, GIVEN_BUDGET, GIVEN_OPCODE, GIVEN_PC } from "../wasm/evaluator.ts";
import { type Linked, type Linker, Place } from "../wasm/linker.ts";
import { BEFORE_GOOD_START, dispatch, writeLearner } from "./dispatch.ts";
import { HandlerWriter, type Next, type Setting } from "./handler-writer.ts";

/** Joining costs about as much as it saves over this many instructions, and so many more for each form. */
const JOIN_COST = { fixed: 2_000_000, perForm: 8_000 } as const;

/** The forms that make up less than this share of what ran alone, such as those of a program's start, stay alone. */
const RARE_SHARE = 0.01;

/** A suite's machines meet much the same forms in the same order. `terms` are all else that the code depends on. */
const lastCompiled = new Map<Form, { readonly terms: string; readonly module: WebAssembly.Module }>();

/** Leaves if anything is unusual, and otherwise gives the next opcode. Testing `apart` is quicker, but takes more code. */
function fetchNext(values: Evaluator, { pc, budget }: Next, { threshold }: Setting, apart: boolean): Value {
  const address = values.keep(pc.and(ADDRESS_MASK)), reasons = [values.keep(budget).lt(1)];
  if (threshold !== undefined) reasons.push(GIVEN_OPCODE.and(BEFORE_GOOD_START));
  const leave = (): void => values.tailCall(Place.goodStart, pc, budget);
  pushDenied(values, address, DIRECT_READ, false);
  for (const reason of reasons) {
    if (apart) values.rarely(leave);
    values.push(reason);
    if (!apart) values.code.op(Op.or);
  }
  values.rarely(leave);
  return load(values, 2, address).unsigned(2);
}

function writeAlone(form: Form, setting: Setting, number: number): Code {
  const values = new Evaluator();
  values.loadSlot(RUN_ALONE);
  values.storeSlot(RUN_ALONE, values.pop().add(1));
  values.push(0).constant(0).memory(Op.load, RUNS_OFFSET + 4 * number).constant(1).op(Op.add);
  values.code.memory(Op.store, RUNS_OFFSET + 4 * number);
  new HandlerWriter(values, form, setting, (next) => {
    dispatch(values, next.pc, next.budget, fetchNext(values, next, setting, false));
  }).compile();
  return values.code;
}

/** One loop around a jump table. `byNumber` has gaps, and an opcode of another form leaves for that form's own handler. */
function writeJoined(byNumber: readonly (Form | undefined)[], setting: Setting): Code {
  const forms = byNumber.filter((form) => form !== undefined);
  const values = new Evaluator(), code = values.code, loop = {}, ended = {}, other = {};
  function proceed({ pc, budget }: Next): void {
    for (const value of [pc, budget]) values.push(value);
    for (const variable of [GIVEN_BUDGET, GIVEN_PC]) values.popInto(variable);
    code.branch(ended);
  }
  code.open(Op.loop, loop).open(Op.block, ended);
  for (const label of [...forms].reverse()) code.open(Op.block, label);
  code.open(Op.block, other);
  values.push(GIVEN_OPCODE.shl(1)).memory(Op.load16, HANDLERS_OFFSET).branchTable([
    ...Array.from(byNumber, (form) => form ?? other),
    other,
  ]);
  code.close();
  values.scope(() => dispatch(values, GIVEN_PC, GIVEN_BUDGET, GIVEN_OPCODE));
  for (const form of forms) {
    code.close();
    values.scope(() => new HandlerWriter(values, form, setting, proceed).compile());
  }
  code.close();
  values.assign(GIVEN_OPCODE, fetchNext(values, { pc: GIVEN_PC, budget: GIVEN_BUDGET }, setting, true));
  code.branch(loop);
  return code.close();
}

/**
 * The interpreter. A form's handler is written when the form is first met, so a short program pays for a few dozen. A call
 * from one module to the next takes longer than most instructions, so in a long run they are joined into one function.
 */
export class Handlers {
  readonly #space: AddressSpace;
  readonly #linker: Linker;
  #setting: Setting;
  readonly #numbers = new Map<Form, number>();
  readonly #queued = new Map<Form, Linked>();
  readonly #state: Int32Array;
  readonly #runs: Int32Array;
  readonly #joined: (Form | undefined)[] = [];
  #directRunsLeft: number;

  constructor(space: AddressSpace, linker: Linker, directRuns: number, threshold?: number) {
    this.#directRunsLeft = directRuns;
    this.#space = space;
    this.#linker = linker;
    this.#state = stateOf(space);
    this.#runs = new Int32Array(space.storage.buffer, RUNS_OFFSET, Place.firstRegion - Place.firstHandler);
    this.#setting = { bus: space, threshold };
    linker.link(Place.firstHandler, "learner", writeLearner());
  }

  writeWith(tap: Tap): void {
    if (this.#setting.threshold !== undefined || this.#state[INTERPRETED] !== 0) {
      throw new Error("a tap needs the interpreter, before it has run anything");
    }
    this.#setting = { ...this.#setting, tap };
  }

  /** Gives the place of the opcode's handler. None for a run's first instructions, which may be its last. */
  learn(opcode: number): number | undefined {
    const form = decode(opcode);
    let number = this.#numbers.get(form);
    if (number === undefined) {
      if (!this.#setting.tap && this.#directRunsLeft-- > 0) return undefined;
      this.#numbers.set(form, number = this.#numbers.size + 1);
      this.#linker.linkCompiled(Place.firstHandler + number, this.#compileAlone(form, number));
    }
    this.#space.handlers[opcode] = number;
    return Place.firstHandler + number;
  }

  /** A handler that runs one instruction, whose second word is in the prefetch queue and may differ from memory. */
  forQueued(form: Form): Linked {
    if (!this.#queued.has(form)) {
      const code = writeAlone(form, { ...this.#setting, fromQueue: true }, 0);
      this.#queued.set(form, this.#linker.link(Place.queued, `queued ${form.mnemonic}`, code));
    }
    return this.#queued.get(form)!;
  }

  /** Joins the handlers if that now looks worth it. */
  review(): void {
    if (this.#state[RUN_ALONE] > JOIN_COST.fixed + this.#numbers.size * JOIN_COST.perForm) this.#join();
  }

  #compileAlone(form: Form, number: number): WebAssembly.Module {
    const { bus, threshold, tap } = this.#setting, last = lastCompiled.get(form);
    const compile = (): WebAssembly.Module =>
      this.#linker.compile(`handler ${form.mnemonic}`, writeAlone(form, this.#setting, number));
    if (tap || bus.onCycle) return compile();
    const terms = `${number} ${threshold} ${bus.cycleGrain}`, module = last?.terms === terms ? last.module : compile();
    lastCompiled.set(form, { terms, module });
    return module;
  }

  #join(): void {
    const runs = this.#runs, joined = this.#joined;
    let rare = RARE_SHARE * runs.reduce((sum, count) => sum + count);
    for (const [form, number] of [...this.#numbers].sort(([, one], [, other]) => runs[one] - runs[other])) {
      if ((rare -= runs[number]) < 0) joined[number] = form;
    }
    runs.fill(0);
    this.#state[RUN_ALONE] = 0;
    const first = joined.findIndex((form) => form !== undefined);
    if (first < 0) return;
    const linked = this.#linker.link(Place.firstHandler + first, "handlers", writeJoined(joined, this.#setting));
    joined.forEach((_, number) => this.#linker.place(Place.firstHandler + number, linked));
  }
}
