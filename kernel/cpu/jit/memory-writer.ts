import { ADDRESS_MASK, type AddressSpace, DIRECT_READ, DIRECT_WRITE, PAGE_SHIFT } from "../../bus/address-space.ts";
import { type Size, Value } from "../value.ts";
import type { Evaluator } from "../wasm/evaluator.ts";
import type { Path, Window } from "./path.ts";
import { load, pushDenied, pushOutside, pushWatched, store } from "../wasm/access.ts";

const WINDOW_BYTES = 1 << PAGE_SHIFT;
/** A write may be one of a run of pushes, so its window opens this far below it. */
const ROOM_BELOW_WRITES = 64;
const MAX_REMEMBERED = 8;
const NO_BASE = Value.of(0);
/** Beside the page's rights: the window's start is known to be even. */
const ALIGNED = 4;

/** What a region is compiled for. */
export interface Target {
  readonly space: AddressSpace;
  /** Whether only user RAM is reached directly, which takes a shorter check. */
  readonly ramOnly: boolean;
}

function split(address: Value): [base: Value, offset: number] {
  if (address.kind === "constant") return [NO_BASE, address.number & ADDRESS_MASK];
  const offset = address.kind === "add" ? address.inputs[1].constant : undefined;
  return offset === undefined ? [address, 0] : [address.inputs[0], offset];
}

/**
 * Writes the direct path to memory. Whatever else an access may need (a chip, a fault, dropping compiled code) is done by
 * the interpreter, which runs the whole instruction again.
 */
export class MemoryWriter {
  readonly #space: AddressSpace;
  readonly #ramOnly: boolean;
  readonly #values: Evaluator;
  readonly #leaveIfTrue: () => void;

  /** `leaveIfTrue` takes its condition from the stack. */
  constructor({ space, ramOnly }: Target, values: Evaluator, leaveIfTrue: () => void) {
    this.#space = space;
    this.#ramOnly = ramOnly;
    this.#values = values;
    this.#leaveIfTrue = leaveIfTrue;
  }

  read(path: Path, size: Size, address: Value): Value {
    const [base, offset] = split(address), values = this.#values;
    const known = path.contents.find((each) => each.base === base && each.offset === offset && each.size === size);
    if (known) return known.value;
    const window = this.#window(path, base, offset, size, DIRECT_READ);
    const value = values.keep(load(values, size, window.start, offset - window.offset));
    path.contents = [{ base, offset, size, value }, ...path.contents.slice(0, MAX_REMEMBERED)];
    return value;
  }

  write(path: Path, size: Size, address: Value, value: Value): void {
    const [base, offset] = split(address), values = this.#values;
    const window = this.#window(path, base, offset, size, DIRECT_WRITE), within = offset - window.offset;
    // An even start lets the accesses in a window share one halved address.
    if (window.rights & ALIGNED) pushWatched(values, size, window.start, within);
    else pushWatched(values, size, window.start.add(within));
    this.#leaveIfTrue();
    values.keep(value);
    store(values, size, window.start, value, within);
    // Through another base, it may have hit anything.
    const apart = path.contents.filter((each) =>
      each.base === base && Math.abs(each.offset - offset) < WINDOW_BYTES &&
      (each.offset >= offset + size || offset >= each.offset + each.size)
    );
    path.contents = [{ base, offset, size, value: value.signed(size) }, ...apart.slice(0, MAX_REMEMBERED)];
  }

  /** Finds or opens a window that allows the access. */
  #window(path: Path, base: Value, offset: number, size: Size, right: number): Window {
    const needed = size > 1 ? right | ALIGNED : right;
    const open = path.windows.find((window) => {
      const within = offset - window.offset;
      return window.base === base && (window.rights & needed) === needed && within >= 0 &&
        within + size <= WINDOW_BYTES && (size === 1 || within % 2 === 0);
    });
    if (open) return open;
    const descending = right === DIRECT_WRITE && offset < 0;
    const window = this.#check(base, descending ? offset - ROOM_BELOW_WRITES : offset, needed);
    path.windows = [window, ...path.windows.slice(0, MAX_REMEMBERED)];
    return window;
  }

  #check(base: Value, offset: number, needed: number): Window {
    const values = this.#values, space = this.#space;
    if (this.#ramOnly && base !== NO_BASE) {
      const start = values.keep(base.add(offset));
      pushOutside(values, start, space.userStart, space.ramEnd - WINDOW_BYTES, (needed & ALIGNED) !== 0);
      this.#leaveIfTrue();
      return { base, offset, start, rights: needed | DIRECT_READ | DIRECT_WRITE };
    }
    const start = values.keep(base.add(offset).and(ADDRESS_MASK)), right = needed & ~ALIGNED;
    const odd = needed & ALIGNED ? start.and(1) : Value.of(0);
    const settled = odd.constant === 0 && start.constant !== undefined && start.constant >= space.userStart &&
      space.rights[start.constant >> PAGE_SHIFT] & right;
    if (!settled) {
      pushDenied(values, start, right, (needed & ALIGNED) !== 0);
      this.#leaveIfTrue();
    }
    return { base, offset, start, rights: needed | DIRECT_READ };
  }
}
