import { type AddressSpace, HANDLERS_OFFSET, MARKS_OFFSET } from "../../bus/address-space.ts";

/** What the interpreter looks up wherever a jump leads. The two halves lie together, so that it takes one load. */
export class Marks {
  readonly #halves: Uint16Array;

  constructor(space: AddressSpace) {
    this.#halves = new Uint16Array(space.storage.buffer, MARKS_OFFSET, (HANDLERS_OFFSET - MARKS_OFFSET) / 2);
  }

  /** How often the instruction at this even address has been reached by the interpreter. */
  heatAt(address: number): number {
    return this.#halves[address + 1];
  }

  setHeat(address: number, heat: number): void {
    this.#halves[address + 1] = heat;
  }

  /** The place of the region that is entered there, or 0. */
  entryAt(address: number): number {
    return this.#halves[address];
  }

  setEntry(address: number, place: number): void {
    this.#halves[address] = place;
  }
}
