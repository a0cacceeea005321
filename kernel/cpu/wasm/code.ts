import { Bytes } from "./bytes.ts";

/** The WebAssembly opcodes that the compiler uses. All arithmetic is on i32. */
export const Op = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  returnCallIndirect: 0x13,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  load: 0x28,
  load8Signed: 0x2c,
  load8: 0x2d,
  load16: 0x2f,
  store: 0x36,
  store8: 0x3a,
  store16: 0x3b,
  constant: 0x41,
  eqz: 0x45,
  eq: 0x46,
  ne: 0x47,
  lt: 0x48,
  ltu: 0x49,
  le: 0x4c,
  geu: 0x4f,
  trailingZeros: 0x68,
  popcount: 0x69,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  divu: 0x6e,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  sar: 0x75,
  shr: 0x76,
  rotl: 0x77,
  rotr: 0x78,
  extend8: 0xc0,
  extend16: 0xc1,
} as const;

const NO_RESULT = 0x40;

/**
 * Handlers, regions and dispatchers all take the PC, the budget and, for a handler's sake, the opcode. They pass control
 * on by tail calls, and the last gives back what is left of the budget.
 */
export const PC_PARAMETER = 0;
export const BUDGET_PARAMETER = 1;
export const OPCODE_PARAMETER = 2;
export const PARAMETER_COUNT = 3;

/** What WebAssembly asks of TypeScript. Those that get the instruction's `pc` and the `budget` may change the budget. */
export interface Host {
  /** A read or a write. `details` holds the `Signal` bits and what lies above them. */
  access(pc: number, budget: number, details: number, address: number, value: number, stackedPc: number): number;
  /** One bus cycle of a device that is sure to answer it. The budget is in its slot. What it reads is sign-extended. */
  chip(device: number, details: number, address: number, value: number): number;
  /** For a page that cannot be read directly. */
  opcodeAt(pc: number, budget: number): number;
  report(budget: number, signals: number, address: number, data: number): void;
  serve(pc: number, budget: number, service: number, argument: number): void;
  /** Runs the instruction, or writes its handler. Gives the place in the table at which to go on, from the PC's slot. */
  learn(pc: number, budget: number, opcode: number): number;
  hot(pc: number, goodStart: number): void;
  /** For a `Tap`. */
  arrive(pc: number, budget: number): void;
  noteJump(from: number, to: number): void;
  /**
   * A round of so many `cycles` has changed nothing but a count of `size` bytes, if any, which was `before` in its `slot`.
   * Gives the budget after those that can be skipped.
   */
  skip(cycles: number, budget: number, slot: number, size: number, before: number): number;
}

/** Each gives one i32, which is 0 for `void`. */
export const HOST_ARITIES: Record<keyof Host, number> = {
  access: 6,
  chip: 4,
  opcodeAt: 2,
  report: 4,
  serve: 4,
  learn: 3,
  hot: 2,
  arrive: 2,
  noteJump: 2,
  skip: 5,
};

/** The body of one WebAssembly function, as it is written. */
export class Code {
  readonly bytes: Bytes = new Bytes();
  readonly unlikelyBranches: number[] = [];
  /** The open blocks, outermost first, each with what a branch calls it. */
  readonly #blocks: (object | undefined)[] = [];
  localCount = PARAMETER_COUNT;

  get size(): number {
    return this.bytes.length;
  }

  op(opcode: number): this {
    this.bytes.byte(opcode);
    return this;
  }

  constant(value: number): this {
    this.bytes.byte(Op.constant).signed(value);
    return this;
  }

  /** A constant below 8192 that is settled later, and may be raised again, through the function returned. */
  lateConstant(): (value: number) => void {
    return this.bytes.byte(Op.constant).late(2);
  }

  local(opcode: number, index: number): this {
    if (index >= this.localCount) this.localCount = index + 1;
    this.bytes.byte(opcode).unsigned(index);
    return this;
  }

  /** A load or store, with no promise of alignment. */
  memory(opcode: number, offset: number): this {
    this.bytes.byte(opcode).byte(0).unsigned(offset);
    return this;
  }

  open(opcode: number, label?: object): this {
    this.#blocks.push(label);
    return this.op(opcode).op(NO_RESULT);
  }

  /** An `if` that the optimiser keeps out of the way of the usual path. */
  openUnlikely(): this {
    this.unlikelyBranches.push(this.size);
    return this.open(Op.if);
  }

  close(): this {
    this.#blocks.pop();
    return this.op(Op.end);
  }

  branch(label: object): void {
    this.op(Op.br).#label(label);
  }

  /** Takes its condition from the stack. */
  branchIf(label: object): void {
    this.op(Op.brIf).#label(label);
  }

  /** Takes an index from the stack. The last label stands for all further ones. */
  branchTable(labels: readonly object[]): void {
    this.bytes.byte(Op.brTable).unsigned(labels.length - 1);
    for (const label of labels) this.#label(label);
  }

  call(name: keyof Host): this {
    return this.op(Op.call).op(Object.keys(HOST_ARITIES).indexOf(name));
  }

  /** Takes the three parameters, and a place in the table. */
  tailCall(): this {
    return this.op(Op.returnCallIndirect).op(0).op(0);
  }

  #label(label: object): void {
    this.bytes.unsigned(this.#blocks.length - 1 - this.#blocks.lastIndexOf(label));
  }
}
