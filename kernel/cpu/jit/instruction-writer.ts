import { ADDRESS_MASK, type AddressSpace, DIRECT_READ, PAGE_SHIFT } from "../../bus/address-space.ts";
import type { Flags } from "../core.ts";
import { describe } from "../decoder.ts";
import type { Access, Backend, Ending } from "../sequencer.ts";
import { type Flag, FLAG_BITS, FLAG_SLOTS, FLAGS } from "../state.ts";
import { type Size, type Term, Value } from "../value.ts";
import { load, pushDenied } from "../wasm/access.ts";
import { Op } from "../wasm/code.ts";
import type { Evaluator } from "../wasm/evaluator.ts";
import { pushLatchDenied, storeLatch } from "../wasm/latch-access.ts";
import { MemoryWriter, type Target } from "./memory-writer.ts";
import type { Path } from "./path.ts";
import type { Node } from "./region.ts";
import { CodeReader } from "./survey.ts";

/**
 * The JIT's back end: it writes one instruction as WebAssembly. Registers change only when the instruction ends, and its
 * writes to memory can be repeated, so at any point before that it can leave the instruction to the interpreter.
 */
export class InstructionWriter extends CodeReader implements Backend {
  readonly budget: Value;
  readonly #space: AddressSpace;
  readonly #values: Evaluator;
  readonly #memory: MemoryWriter;
  readonly #node: Node;
  readonly #before: Path;
  readonly #proceed: (path: Path, target: Value) => void;
  #path: Path;
  /** A bit for each register that the instruction has set. */
  #changed = 0;

  /** `proceed` writes what follows, once for each way through the instruction. */
  constructor(target: Target, values: Evaluator, path: Path, node: Node, proceed: (path: Path, target: Value) => void) {
    super(target.space.view, node.survey.address);
    this.budget = path.budget;
    this.#space = target.space;
    this.#values = values;
    this.#memory = new MemoryWriter(target, values, () => this.#leaveIfTrue());
    this.#node = node;
    this.#before = path;
    this.#path = path.fork();
    this.#proceed = proceed;
  }

  compile(): void {
    describe(this.#node.survey.form, this, this.#space);
  }

  get less(): Value | undefined {
    return this.#path.less;
  }

  register(term: Term): Value {
    const slot = Value.of(term).number;
    return this.#path.registers[slot] ??= this.#load(slot);
  }

  setRegister(term: Term, value: Term): void {
    const slot = Value.of(term).number;
    this.#path.registers[slot] = Value.of(value);
    this.#changed |= 1 << slot;
  }

  flag(flag: Flag): Value {
    const value = this.#path.flags[flag];
    return value ? this.#values.keep(value) : this.#load(FLAG_SLOTS[flag]);
  }

  setFlags(changes: Flags): void {
    const flags = { ...this.#path.flags };
    for (const flag of FLAGS) {
      if (changes[flag] === undefined) continue;
      flags[flag] = Value.of(changes[flag]);
      this.#path.lostFlags &= ~FLAG_BITS[flag];
    }
    this.#path.flags = flags;
    if (changes.n !== undefined || changes.v !== undefined) this.#path.less = changes.less;
  }

  read({ size, address }: Access): Value {
    if (!this.#node.survey.readsLatch || size === 1) return this.#memory.read(this.#path, size, address);
    return this.#values.keep(load(this.#values, size, this.#checkLatch(size, address)));
  }

  write({ size, address, before, manner }: Access, value: Value): void {
    if (!this.#node.survey.writesLatch || size === 1) return this.#memory.write(this.#path, size, address, value);
    const at = this.#checkLatch(size, address), { latches, cycleGrain } = this.#space;
    storeLatch(
      this.#values,
      latches!.wiring,
      size,
      at,
      this.#values.keep(value),
      before.roundedDown(cycleGrain),
      manner.lowWordFirst ? 1 : 0,
    );
  }

  checkTarget({ address }: Access): void {
    const values = this.#values, { expected } = this.#node;
    if (address.constant !== undefined && this.#isSureToBeCode(address.constant)) return;
    const check = (): void => {
      pushDenied(values, address.and(ADDRESS_MASK), DIRECT_READ, true);
      this.#leaveIfTrue();
    };
    values.keep(address);
    if (expected === undefined) return check();
    this.#before.storeRegisters(values);
    values.push(address.ne(expected));
    values.rarely(check);
  }

  report(budget: Value, signals: number, address: Value, data: Value): void {
    this.#values.callHost("report", budget, signals, address, data).op(Op.drop);
  }

  when(condition: Value, body: () => void): void {
    const path = this.#path, changed = this.#changed;
    this.#before.storeRegisters(this.#values);
    this.#values.when(condition, () => {
      this.#path = path.fork();
      body();
    });
    this.#path = path;
    this.#changed = changed;
  }

  goOn({ pc, budget, longest }: Ending): void {
    const path = this.#path, values = this.#values;
    for (let slot = 0; this.#changed >> slot !== 0; slot++) {
      if (this.#changed >> slot & 1) values.keep(path.registers[slot]!);
    }
    path.unstored = this.#before.unstored | this.#changed;
    values.keep(budget.base);
    path.budget = budget;
    path.elapsed += longest;
    this.#proceed(path, pc);
  }

  serve(): void {
    this.#before.leave(this.#values, this.start);
  }

  #checkLatch(size: Size, address: Value): Value {
    const at = this.#values.keep(address.and(ADDRESS_MASK));
    pushLatchDenied(this.#values, this.#space.latches!.wiring, size, at);
    this.#leaveIfTrue();
    return at;
  }

  #isSureToBeCode(address: number): boolean {
    const { rights, userStart } = this.#space, at = address & ADDRESS_MASK;
    return this.#node.successors.some(({ survey }) => survey.address === address) ||
      (at % 2 === 0 && at >= userStart && (rights[at >> PAGE_SHIFT] & DIRECT_READ) !== 0);
  }

  #load(slot: number): Value {
    this.#values.loadSlot(slot);
    return this.#values.pop();
  }

  #leaveIfTrue(): void {
    this.#before.leaveIfTrue(this.#values, this.start);
  }
}
