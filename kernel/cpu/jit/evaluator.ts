import { STATE_OFFSET } from "../../bus/address-space.ts";
import { type Term, Value } from "../value.ts";
import { type Code, Op } from "./wasm.ts";

/** Writes the code for values. A variable is a WebAssembly local, and a value that is kept gets one of its own. */
export class Evaluator {
  readonly #locals = new Map<Value, number>();
  /** The keys of `#locals`, oldest first. */
  readonly #kept: Value[] = [];
  #nextLocal: number;

  constructor(readonly code: Code, firstLocal: number) {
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

  loadSlot(slot: number): Code {
    return this.code.constant(0).memory(Op.load, STATE_OFFSET + slot * 4);
  }

  storeSlot(slot: number, value: Value, keep: boolean = false): void {
    this.code.constant(0);
    (keep ? this.pushAndKeep(value) : this.push(value)).memory(Op.store, STATE_OFFSET + slot * 4);
  }

  /** For code that what follows does not pass through: its locals are free again afterwards. */
  scope(body: () => void): void {
    const kept = this.#kept.length, nextLocal = this.#nextLocal;
    body();
    while (this.#kept.length > kept) this.#locals.delete(this.#kept.pop()!);
    this.#nextLocal = nextLocal;
  }

  #assign(value: Value): number {
    this.#locals.set(value, this.#nextLocal);
    this.#kept.push(value);
    return this.#nextLocal++;
  }
}
