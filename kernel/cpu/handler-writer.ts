import { ADDRESS_MASK } from "../bus/address-space.ts";
import type { Core, Flags, Services } from "./core.ts";
import { describe } from "./decoder.ts";
import type { Form } from "./instruction.ts";
import { BUDGET, type Flag, FLAG_SLOTS, PC } from "./state.ts";
import { type Operator, type Size, type Term, Value } from "./value.ts";

const JAVASCRIPT: Record<Operator | "select", (a: string, b: string, c: string) => string> = {
  add: (a, b) => `${a} + ${b} | 0`,
  sub: (a, b) => `${a} - ${b} | 0`,
  mul: (a, b) => `Math.imul(${a}, ${b})`,
  divu: (a, b) => `(${a} >>> 0) / (${b} >>> 0) | 0`,
  and: (a, b) => `${a} & ${b}`,
  or: (a, b) => `${a} | ${b}`,
  xor: (a, b) => `${a} ^ ${b}`,
  shl: (a, b) => `${a} << ${b}`,
  shr: (a, b) => `${a} >>> ${b} | 0`,
  sar: (a, b) => `${a} >> ${b}`,
  eq: (a, b) => `${a} === ${b} | 0`,
  ne: (a, b) => `${a} !== ${b} | 0`,
  lt: (a, b) => `${a} < ${b} | 0`,
  ltu: (a, b) => `${a} >>> 0 < ${b} >>> 0 | 0`,
  extend8: (a) => `${a} << 24 >> 24`,
  extend16: (a) => `${a} << 16 >> 16`,
  insert8: (a, b) => `${a} & ~0xff | ${b} & 0xff`,
  insert16: (a, b) => `${a} & ~0xffff | ${b} & 0xffff`,
  popcount: (a) => `popcount(${a})`,
  select: (yes, no, condition) => `${condition} ? ${yes} : ${no}`,
};

/** The interpreter's core: it writes the JavaScript that runs every opcode of one form. */
class HandlerWriter implements Core {
  readonly #start = Value.variable(0);
  readonly opcode = Value.variable(1);
  readonly #grain: number;
  #source = "";
  #variables = 2;
  /** The expressions that have been given a variable in the current scope. */
  #names = new Map<Value, string>();
  #length = 2;
  #cycles = Value.of(0);
  /** The bus time used so far. */
  #elapsed = Value.of(0);
  #ended = false;

  constructor(grain: number) {
    this.#grain = grain;
  }

  handler(form: Form): string {
    describe(form, this);
    this.#end(this.pc);
    return `function ${form.mnemonic}(v0, v1) {\n${this.#source}}`;
  }

  get pc(): Value {
    return this.#start.add(this.#length);
  }

  fetch(): Value {
    const word = this.#define(`view.getInt16(v0 + ${this.#length} & ${ADDRESS_MASK})`);
    this.#length += 2;
    this.delay(4);
    return word;
  }

  register(slot: Term): Value {
    return this.#define(`state[${this.#name(slot)}]`);
  }

  setRegister(slot: Term, value: Term): void {
    this.#line(`state[${this.#name(slot)}] = ${this.#name(value)};`);
  }

  flag(flag: Flag): Value {
    return this.register(FLAG_SLOTS[flag]);
  }

  setFlags(flags: Flags): void {
    for (const flag of Object.keys(FLAG_SLOTS) as Flag[]) {
      if (flags[flag] !== undefined) this.setRegister(FLAG_SLOTS[flag], flags[flag]);
    }
  }

  read(size: Size, address: Value): Value {
    return this.#define(`read${size * 8}(${this.#name(address)}, ${this.#access(size)})`);
  }

  write(size: Size, address: Value, value: Value): void {
    this.#line(`write${size * 8}(${this.#name(address)}, ${this.#name(value)}, ${this.#access(size)});`);
  }

  spend(cycles: Term): void {
    this.#cycles = this.#cycles.add(cycles);
  }

  delay(cycles: number): void {
    this.#elapsed = this.#elapsed.add(cycles);
  }

  eachBit(word: Value, body: (bit: Value, ordinal: Value) => void): void {
    const before = this.#elapsed;
    this.#line(`let ordinal = 0, elapsed = ${this.#name(before)};`);
    this.#scope(`for (let rest = ${this.#name(word)}; rest !== 0; rest &= rest - 1, ordinal++)`, () => {
      this.#elapsed = this.#define("elapsed");
      body(this.#define("31 - Math.clz32(rest & -rest)"), this.#define("ordinal"));
      this.#line(`elapsed = ${this.#name(this.#elapsed)};`);
    });
    this.#elapsed = this.#define("elapsed");
  }

  when(condition: Value, body: () => void): void {
    if (condition.constant === 0) return;
    this.#scope(`if (${this.#name(condition)})`, () => {
      body();
      this.#end(this.pc);
    });
  }

  requireEven(target: Value): void {
    this.#line(`if (${this.#name(target)} & 1) throw new AddressFault(${this.#name(target)}, false);`);
  }

  jump(target: Value): void {
    this.requireEven(target);
    this.#end(target);
  }

  serve(service: keyof Services, argument: Term = 0): void {
    this.#end(this.pc, `services.${service}(${this.#name(argument)})`);
  }

  #end(next: Value, result: string = ""): void {
    if (this.#ended) return;
    this.setRegister(PC, next);
    this.#line(`state[${BUDGET}] -= ${this.#name(this.#cycles.add(this.#grain - 1).and(-this.#grain))};`);
    this.#line(`return ${result};`);
    this.#ended = true;
  }

  #scope(head: string, body: () => void): void {
    const names = new Map(this.#names), cycles = this.#cycles, elapsed = this.#elapsed;
    this.#line(`${head} {`);
    body();
    this.#line("}");
    this.#names = names;
    this.#cycles = cycles;
    this.#elapsed = elapsed;
    this.#ended = false;
  }

  #access(size: Size): string {
    const elapsed = this.#name(this.#elapsed);
    this.delay(size === 4 ? 8 : 4);
    return elapsed;
  }

  #name(term: Term): string {
    const value = Value.of(term);
    if (value.kind === "constant") return `${value.number}`;
    if (value.kind === "variable") return `v${value.number}`;
    let name = this.#names.get(value);
    if (!name) {
      const inputs = value.inputs.map((input) => this.#name(input));
      name = this.#name(this.#define(JAVASCRIPT[value.kind](inputs[0], inputs[1], inputs[2])));
      this.#names.set(value, name);
    }
    return name;
  }

  #define(expression: string): Value {
    this.#line(`const v${this.#variables} = ${expression};`);
    return Value.variable(this.#variables++);
  }

  #line(text: string): void {
    this.#source += `${text}\n`;
  }
}

/** The source of a function of the instruction's address and opcode. Its free names are the interpreter's to supply. */
export function writeHandler(form: Form, cycleGrain: number): string {
  return new HandlerWriter(cycleGrain).handler(form);
}
