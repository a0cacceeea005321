import { STORAGE_PAGES } from "../../bus/address-space.ts";
import { type Code, type Host, HOST_ARITIES, Op, PARAMETER_COUNT, pushUnsigned } from "./code.ts";

/** The 68000 has 1,528 forms. */
export const MAX_HANDLERS = 2048;
export const MAX_REGIONS = 8192;

/** The layout of the table through which all functions call each other. */
export const Place = {
  /** The dispatcher for a PC at which it would pay to start a region. A missing region's entry, 0, leads here. */
  goodStart: 0,
  /** The dispatcher for any other PC. */
  anyStart: 1,
  /** The dispatcher that interprets the next instruction even if a region starts there. */
  step: 2,
  /** Handler 0, which stands for each opcode that has not been met. */
  firstHandler: 3,
  firstRegion: 3 + MAX_HANDLERS,
} as const;
const TABLE_SIZE = Place.firstRegion + MAX_REGIONS;

export type Linked = (pc: number, budget: number, opcode: number) => number;

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const Kind = { function: 0, table: 1, memory: 2 } as const;
const Type = { i32: 0x7f, functionReference: 0x70, function: 0x60 } as const;
const HAS_MAXIMUM = 1;
const UNLIKELY = 0;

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

function section(id: number, items: number[][]): number[] {
  return [id].concat(sized([items.length].concat(...items)));
}

function limits(size: number): number[] {
  return [HAS_MAXIMUM, ...unsigned(size), ...unsigned(size)];
}

function signature(arity: number): number[] {
  return [Type.function, arity, ...Array(arity).fill(Type.i32), 1, Type.i32];
}

const HOST_NAMES = Object.keys(HOST_ARITIES);
/** A module's own function is numbered after those that it imports. */
const OWN_FUNCTION = HOST_NAMES.length;
/** All that comes before the code in a module of one function. */
const PREAMBLE = HEADER.concat(
  section(Section.type, [PARAMETER_COUNT, ...Object.values(HOST_ARITIES)].map(signature)),
  section(Section.import, [
    [...name("cpu"), ...name("storage"), Kind.memory, ...limits(STORAGE_PAGES)],
    [...name("cpu"), ...name("table"), Kind.table, Type.functionReference, ...limits(TABLE_SIZE)],
    ...HOST_NAMES.map((each, index) => [...name("cpu"), ...name(each), Kind.function, index + 1]),
  ]),
  section(Section.function, [[0]]),
  section(Section.export, [[...name("run"), Kind.function, OWN_FUNCTION]]),
);
const NAMES = name("name");
const FUNCTION_NAMES = 1;
const BRANCH_HINTS = name("metadata.code.branch_hint");

function moduleOf(code: Code, title: string): Uint8Array<ArrayBuffer> {
  const locals = [1].concat(unsigned(code.localCount - PARAMETER_COUNT), Type.i32);
  const hints = BRANCH_HINTS.concat(1, OWN_FUNCTION, unsigned(code.unlikelyBranches.length));
  for (const at of code.unlikelyBranches) {
    pushUnsigned(hints, locals.length + at);
    hints.push(1, UNLIKELY);
  }
  const body = sized(locals.concat(code.bytes, Op.unreachable, Op.end));
  const names = NAMES.concat(section(FUNCTION_NAMES, [[OWN_FUNCTION].concat(name(title))]));
  return new Uint8Array(
    PREAMBLE.concat(Section.custom, sized(hints), section(Section.code, [body]), Section.custom, sized(names)),
  );
}

/** Makes a module of each function, so that each can be dropped by itself, and puts them in one table. */
export class Linker {
  readonly #table = new WebAssembly.Table({ element: "anyfunc", initial: TABLE_SIZE, maximum: TABLE_SIZE });
  readonly #imports: WebAssembly.Imports;

  constructor(storage: WebAssembly.Memory, host: Host) {
    this.#imports = { cpu: { storage, table: this.#table, ...host } };
  }

  /** A profiler shows the `title`. */
  link(place: number, title: string, code: Code): Linked {
    const run = new WebAssembly.Instance(new WebAssembly.Module(moduleOf(code, title)), this.#imports).exports
      .run as Linked;
    this.#table.set(place, run);
    return run;
  }

  /** Puts a function in a further place, or empties one. */
  place(place: number, linked: Linked | null): void {
    this.#table.set(place, linked);
  }
}
