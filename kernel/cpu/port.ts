import { ADDRESS_MASK, type AddressSpace, DIRECT_READ, DIRECT_WRITE, PAGE_SHIFT } from "../bus/address-space.ts";
import { BUDGET } from "./state.ts";
import type { Size } from "./value.ts";

/** A word or long access, or a jump, to an odd address. */
export class AddressFault extends Error {
  constructor(readonly address: number, readonly writing: boolean) {
    super(`address error at $${(address >>> 0).toString(16)}`);
  }
}

const WORD_CYCLES = 4;

/** The CPU's side of the bus: alignment, the current mode's rights, and the time of each access. */
export class Port {
  readonly #space: AddressSpace;
  readonly #state: Int32Array;

  constructor(space: AddressSpace, state: Int32Array) {
    this.#space = space;
    this.#state = state;
  }

  /** Sign-extended. `elapsed` is how far into the instruction it happens, so that a chip sees the right cycle. */
  read(address: number, size: Size, elapsed: number = 0): number {
    const { view, rights } = this.#space, at = address & ADDRESS_MASK;
    if (size > 1 && rights[at >> PAGE_SHIFT] & DIRECT_READ && !(at & 1)) {
      return size === 2 ? view.getInt16(at) : view.getInt32(at);
    }
    return this.#transfer(address, size, elapsed) << 32 - size * 8 >> 32 - size * 8;
  }

  write(address: number, size: Size, value: number, elapsed: number = 0): void {
    const { view, rights, watched } = this.#space, at = address & ADDRESS_MASK;
    const direct = size > 1 && rights[at >> PAGE_SHIFT] & DIRECT_WRITE &&
      !(at & 1 | watched[at >> 1] | watched[at + size - 1 >> 1]);
    if (!direct) this.#transfer(address, size, elapsed, value);
    else if (size === 2) view.setInt16(at, value);
    else view.setInt32(at, value);
  }

  /** Reads if there is no `value`. */
  #transfer(address: number, size: Size, elapsed: number, value?: number): number {
    if (size > 1 && address & 1) throw new AddressFault(address, value !== undefined);
    if (size === 4) {
      const high = this.#transfer(address, 2, elapsed, value === undefined ? undefined : value >> 16);
      return high << 16 | this.#transfer(address + 2, 2, elapsed + WORD_CYCLES, value);
    }
    const space = this.#space, lead = elapsed + space.cycleGrain - 1 & -space.cycleGrain;
    let result = 0;
    // After a fault the time stays spent.
    this.#state[BUDGET] -= lead;
    if (value === undefined) result = space.load(address & ADDRESS_MASK, size);
    else space.store(address & ADDRESS_MASK, size, value);
    this.#state[BUDGET] += lead;
    return result;
  }
}
