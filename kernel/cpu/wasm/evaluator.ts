import { STATE_OFFSET } from "../../bus/address-space.ts";
import { type Term, Value } from "../value.ts";
import { BUDGET_PARAMETER, Code, type Host, Op, OPCODE_PARAMETER, PARAMETER_COUNT, PC_PARAMETER } from "./code.ts";

export const GIVEN_PC: Value = Value.variable(PC_PARAMETER);
export const GIVEN_BUDGET: Value = Value.variable(BUDGET_PARAMETER);
export const GIVEN_OPCODE: Value = Value.variable(OPCODE_PARAMETER);

const EVEN_BYTES = 0x00ff00ff;

/** Writes the code for values. A variable is a WebAssembly local, and a value that is kept gets one of its own. */
export class Evaluator {
  readonly code: Code = new Code();
  readonly #locals = new Map<Value, number>();
  /** The keys of `#locals`, oldest first. */
  readonly #kept: Value[] = [];
  #nextLocal: number;

  constructor(firstLocal: number = PARAMETER_COUNT) {
    this.#nextLocal = firstLocal;
  }

  /** Leaves the value on the stack. */
  push(term: Term): Code {
    const code = this.code;
    if (typeof term === "number") return code.constant(term);
    const { kind, inputs } = term;
    if (kind === "constant") return code.constant(term.number);
    if (kind === "variable") return code.local(Op.localGet, term.number);
    const local = this.#locals.get(term);
    if (local !== undefined) return code.local(Op.localGet, local);
    if (kind === "insert8" || kind === "insert16") {
      const low = kind === "insert8" ? 0xff : 0xffff;
      this.push(inputs[0]).constant(~low).op(Op.and);
      // The next instruction is likely to want the new part alone.
      return this.pushAndKeep(inputs[1]).constant(low).op(Op.and).op(Op.or);
    }
    // WebAssembly is little-endian, and has no instruction for these.
    if (kind === "swap16") {
      this.pushAndKeep(inputs[0]).constant(8).op(Op.shl);
      return this.push(inputs[0]).constant(8).op(Op.shr).constant(0xff).op(Op.and).op(Op.or);
    }
    if (kind === "swap32") {
      this.pushAndKeep(inputs[0]).constant(~EVEN_BYTES).op(Op.and).constant(8).op(Op.rotl);
      return this.push(inputs[0]).constant(EVEN_BYTES).op(Op.and).constant(8).op(Op.rotr).op(Op.or);
    }
    for (let index = 0; index < inputs.length; index++) this.push(inputs[index]);
    return code.op(Op[kind]);
  }

  pushAndKeep(value: Value): Code {
    this.push(value);
    if (value.inputs.length === 0 || this.#locals.has(value)) return this.code;
    return this.code.local(Op.localTee, this.#assign(value));
  }

  /** Computes the value here, for all its later uses. */
  keep(value: Value): Value {
    if (value.inputs.length > 0 && !this.#locals.has(value)) this.push(value).local(Op.localSet, this.#assign(value));
    return value;
  }

  /** Makes a variable of what is on the stack. */
  pop(): Value {
    this.code.local(Op.localSet, this.#nextLocal);
    return Value.variable(this.#nextLocal++);
  }

  loadSlot(slot: Term): Code {
    const offset = this.#pushSlotBase(slot);
    return this.code.memory(Op.load, offset);
  }

  storeSlot(slot: Term, value: Value, keep: boolean = false): void {
    const offset = this.#pushSlotBase(slot);
    (keep ? this.pushAndKeep(value) : this.push(value)).memory(Op.store, offset);
  }

  variable(initial: Term = 0): Value {
    this.push(initial);
    return this.pop();
  }

  /** Gives a new value to a variable. Whatever has been made from it must not be used again. */
  popInto(variable: Value): void {
    this.code.local(Op.localSet, variable.number);
  }

  assign(variable: Value, value: Term): void {
    this.push(value);
    this.popInto(variable);
  }

  /** Goes on in the function at a place in the table. */
  tailCall(place: Term, pc: Value, budget: Value, opcode: Term = 0): void {
    for (const argument of [pc, budget, opcode, place]) this.push(argument);
    this.code.tailCall();
  }

  callHost(name: keyof Host, ...terms: Term[]): Code {
    for (const term of terms) this.push(term);
    return this.code.call(name);
  }

  when(condition: Value, body: () => void): void {
    this.push(condition).open(Op.if);
    this.scope(body);
    this.code.close();
  }

  /** Takes its condition from the stack. */
  rarely(body: () => void, otherwise?: () => void): void {
    this.code.openUnlikely();
    this.scope(body);
    if (otherwise) {
      this.code.op(Op.else);
      this.scope(otherwise);
    }
    this.code.close();
  }

  /** For code that what follows does not pass through: its locals are free again afterwards. */
  scope(body: () => void): void {
    const kept = this.#kept.length, nextLocal = this.#nextLocal;
    body();
    while (this.#kept.length > kept) this.#locals.delete(this.#kept.pop()!);
    this.#nextLocal = nextLocal;
  }

  /** Gives the offset that goes with it. */
  #pushSlotBase(slot: Term): number {
    const fixed = typeof slot === "number" ? slot : slot.constant;
    this.push(fixed === undefined ? Value.of(slot).shl(2) : 0);
    return STATE_OFFSET + (fixed ?? 0) * 4;
  }

  #assign(value: Value): number {
    this.#locals.set(value, this.#nextLocal);
    this.#kept.push(value);
    return this.#nextLocal++;
  }
}
