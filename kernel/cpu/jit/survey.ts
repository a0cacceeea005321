import { ADDRESS_MASK } from "../../bus/address-space.ts";
import type { Core } from "../core.ts";
import { decode, describe, lengthOf } from "../decoder.ts";
import type { Form } from "../instruction.ts";
import { type Size, type Term, Value } from "../value.ts";

/** The part of a core that knows where its instruction lies, and so has all its words as constants. */
export class CodeReader {
  readonly #view: DataView;
  #pc = 0;
  opcode: Value = Value.of(0);

  constructor(view: DataView) {
    this.#view = view;
  }

  get pc(): Value {
    return Value.of(this.#pc);
  }

  set pc(address: Value) {
    this.#pc = address.number;
  }

  fetch(): Value {
    return Value.of(this.#view.getInt16((this.#pc += 2) - 2 & ADDRESS_MASK));
  }

  delay(): void {}

  eachBit(word: Value, body: (bit: Value, ordinal: Value) => void): void {
    for (let bit = 0, ordinal = 0; bit < 16; bit++) {
      if (word.number >> bit & 1) body(Value.of(bit), Value.of(ordinal++));
    }
  }

  protected begin(address: number): Form {
    this.#pc = address;
    this.opcode = this.fetch().unsigned(2);
    return decode(this.opcode.number);
  }
}

/** A jump whose target is known only when it runs. */
export const COMPUTED = -1;

const UNKNOWN = Value.variable(0);

/** A core that only notes where an instruction can lead, and which registers it reads. */
export class Survey extends CodeReader implements Core {
  readonly form: Form;
  readonly end: number;
  /** One for each way through the instruction. None if it always needs the `Cpu`. */
  readonly targets: number[] = [];
  /** A bit for each state slot. */
  reads = 0;
  #ended = false;

  constructor(view: DataView, readonly address: number) {
    super(view);
    this.form = this.begin(address);
    this.end = address + lengthOf(this.form);
    describe(this.form, this);
    this.jump(this.pc);
  }

  get isCall(): boolean {
    return this.form.mnemonic === "jsr" || this.form.mnemonic === "bsr";
  }

  get isReturn(): boolean {
    return this.form.mnemonic === "rts";
  }

  register(slot: Term): Value {
    this.reads |= 1 << Value.of(slot).number;
    return UNKNOWN;
  }

  flag(): Value {
    return UNKNOWN;
  }

  read(_size: Size): Value {
    return UNKNOWN;
  }

  setRegister(): void {}
  setFlags(): void {}
  write(): void {}
  spend(): void {}
  requireEven(): void {}

  when(condition: Value, body: () => void): void {
    if (this.#ended || condition.constant === 0) return;
    body();
    this.jump(this.pc);
    this.#ended = condition.constant !== undefined;
  }

  jump(target: Value): void {
    if (!this.#ended) this.targets.push(target.constant ?? COMPUTED);
    this.#ended = true;
  }

  serve(): void {
    this.#ended = true;
  }
}
