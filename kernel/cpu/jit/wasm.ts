import { STORAGE_PAGES } from "../../bus/address-space.ts";

/** The WebAssembly opcodes that the compiler uses. All arithmetic is on i32. */
export const Op = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  br: 0x0c,
  return: 0x0f,
  returnCallIndirect: 0x13,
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
  leu: 0x4d,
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
  extend8: 0xc0,
  extend16: 0xc1,
} as const;

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const Kind = { function: 0, table: 1, memory: 2 } as const;
const Type = { i32: 0x7f, functionReference: 0x70, function: 0x60, nothing: 0x40 } as const;
const HAS_MAXIMUM = 1;
const UNLIKELY = 0;

/** Every compiled function takes the PC and the budget, and gives back what is left of the budget. */
export const PC_PARAMETER = 0;
export const BUDGET_PARAMETER = 1;
export const PARAMETER_COUNT = 2;
export type Compiled = (pc: number, budget: number) => number;

export const TABLE_SIZE = 8192;

function pushUnsigned(bytes: number[], value: number): void {
  for (; value > 0x7f; value >>>= 7) bytes.push(value & 0x7f | 0x80);
  bytes.push(value);
}

function unsigned(value: number): number[] {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

function sized(bytes: number[]): number[] {
  return unsigned(bytes.length).concat(bytes);
}

function name(text: string): number[] {
  return sized([...text].map((character) => character.charCodeAt(0)));
}

function section(id: number, content: number[]): number[] {
  return [id].concat(sized(content));
}

function limits(size: number): number[] {
  return [HAS_MAXIMUM, ...unsigned(size), ...unsigned(size)];
}

/** All that comes before the code in a module of one function. */
const PREAMBLE = HEADER.concat(
  section(Section.type, [1, Type.function, PARAMETER_COUNT, Type.i32, Type.i32, 1, Type.i32]),
  section(Section.import, [
    2,
    ...[...name("cpu"), ...name("storage"), Kind.memory, ...limits(STORAGE_PAGES)],
    ...[...name("cpu"), ...name("table"), Kind.table, Type.functionReference, ...limits(TABLE_SIZE)],
  ]),
  section(Section.function, [1, 0]),
  section(Section.export, [1, ...name("run"), Kind.function, 0]),
);
const BRANCH_HINTS = name("metadata.code.branch_hint");

/** The body of one WebAssembly function, as it is written. */
export class Code {
  readonly #bytes: number[] = [];
  readonly #unlikelyBranches: number[] = [];
  /** The open blocks, outermost first, each with what a branch calls it. */
  readonly #blocks: (object | undefined)[] = [];
  #localCount = PARAMETER_COUNT;

  get size(): number {
    return this.#bytes.length;
  }

  op(opcode: number): this {
    this.#bytes.push(opcode);
    return this;
  }

  constant(value: number): this {
    this.#bytes.push(Op.constant);
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.#bytes.push(value & 0x7f | 0x80);
    return this.op(value & 0x7f);
  }

  /** A constant below 8192 that is settled later, and may be raised again, through the function returned. */
  lateConstant(): (value: number) => void {
    const at = this.#bytes.push(Op.constant, 0x80, 0) - 2;
    return (value) => {
      this.#bytes[at] = value & 0x7f | 0x80;
      this.#bytes[at + 1] = value >> 7;
    };
  }

  local(opcode: number, index: number): this {
    if (index >= this.#localCount) this.#localCount = index + 1;
    pushUnsigned(this.op(opcode).#bytes, index);
    return this;
  }

  /** A load or store, with no promise of alignment. */
  memory(opcode: number, offset: number): this {
    pushUnsigned(this.op(opcode).op(0).#bytes, offset);
    return this;
  }

  open(opcode: number, label?: object): this {
    this.#blocks.push(label);
    return this.op(opcode).op(Type.nothing);
  }

  /** An `if` that the optimiser keeps out of the way of the usual path. */
  openUnlikely(): this {
    this.#unlikelyBranches.push(this.size);
    return this.open(Op.if);
  }

  close(): this {
    this.#blocks.pop();
    return this.op(Op.end);
  }

  branch(label: object): void {
    pushUnsigned(this.op(Op.br).#bytes, this.#blocks.length - 1 - this.#blocks.lastIndexOf(label));
  }

  /** Takes the PC, the budget and a place in the table. */
  tailCall(): this {
    return this.op(Op.returnCallIndirect).op(0).op(0);
  }

  instantiate(storage: WebAssembly.Memory, table: WebAssembly.Table): Compiled {
    const locals = [1, ...unsigned(this.#localCount - PARAMETER_COUNT), Type.i32];
    const hints = [1, 0, ...unsigned(this.#unlikelyBranches.length)];
    for (const at of this.#unlikelyBranches) {
      pushUnsigned(hints, locals.length + at);
      hints.push(1, UNLIKELY);
    }
    const bytes = PREAMBLE.concat(
      section(Section.custom, BRANCH_HINTS.concat(hints)),
      section(Section.code, [1].concat(sized(locals.concat(this.#bytes, Op.unreachable, Op.end)))),
    );
    const module = new WebAssembly.Module(new Uint8Array(bytes));
    return new WebAssembly.Instance(module, { cpu: { storage, table } }).exports.run as Compiled;
  }
}
