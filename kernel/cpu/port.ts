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

/**
 * The CPU's side of the bus: alignment, the current mode's rights, and sign-extended reads. `elapsed` is how far into
 * the instruction the access happens, so that a chip sees the right cycle.
 */
export interface Port {
  read8(address: number, elapsed: number): number;
  read16(address: number, elapsed: number): number;
  read32(address: number, elapsed: number): number;
  write8(address: number, value: number, elapsed: number): void;
  write16(address: number, value: number, elapsed: number): void;
  write32(address: number, value: number, elapsed: number): void;
}

/** Closures over constants, which V8 inlines into each instruction's handler. */
export function createPort(space: AddressSpace, state: Int32Array): Port {
  const { view, rights, watched } = space;

  function transfer(address: number, size: Size, elapsed: number, value?: number): number {
    if (size > 1 && address & 1) throw new AddressFault(address, value !== undefined);
    if (size === 4) {
      const high = transfer(address, 2, elapsed, value === undefined ? undefined : value >> 16);
      return high << 16 | transfer(address + 2, 2, elapsed + WORD_CYCLES, value);
    }
    const lead = elapsed + space.cycleGrain - 1 & -space.cycleGrain;
    let result = 0;
    // After a fault the time stays spent.
    state[BUDGET] -= lead;
    if (value === undefined) result = space.load(address & ADDRESS_MASK, size);
    else space.store(address & ADDRESS_MASK, size, value);
    state[BUDGET] += lead;
    return result;
  }

  return {
    read8(address: number, elapsed: number): number {
      const at = address & ADDRESS_MASK;
      return rights[at >> PAGE_SHIFT] & DIRECT_READ ? view.getInt8(at) : transfer(address, 1, elapsed) << 24 >> 24;
    },
    read16(address: number, elapsed: number): number {
      const at = address & ADDRESS_MASK;
      if (rights[at >> PAGE_SHIFT] & DIRECT_READ && !(at & 1)) return view.getInt16(at);
      return transfer(address, 2, elapsed) << 16 >> 16;
    },
    read32(address: number, elapsed: number): number {
      const at = address & ADDRESS_MASK;
      return rights[at >> PAGE_SHIFT] & DIRECT_READ && !(at & 1) ? view.getInt32(at) : transfer(address, 4, elapsed);
    },
    write8(address: number, value: number, elapsed: number): void {
      const at = address & ADDRESS_MASK;
      if (rights[at >> PAGE_SHIFT] & DIRECT_WRITE && !watched[at >> 1]) view.setInt8(at, value);
      else transfer(address, 1, elapsed, value);
    },
    write16(address: number, value: number, elapsed: number): void {
      const at = address & ADDRESS_MASK;
      if (rights[at >> PAGE_SHIFT] & DIRECT_WRITE && !(at & 1 | watched[at >> 1])) view.setInt16(at, value);
      else transfer(address, 2, elapsed, value);
    },
    write32(address: number, value: number, elapsed: number): void {
      const at = address & ADDRESS_MASK;
      if (rights[at >> PAGE_SHIFT] & DIRECT_WRITE && !(at & 1 | watched[at >> 1] | watched[at + 2 >> 1])) {
        view.setInt32(at, value);
      } else transfer(address, 4, elapsed, value);
    },
  };
}
