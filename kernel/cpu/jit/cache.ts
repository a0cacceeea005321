import { type AddressSpace, ENTRIES_OFFSET, PAGE_SHIFT, WATCH_CODE } from "../../bus/address-space.ts";
import type { Profile } from "./profile.ts";
import type { Node } from "./region.ts";
import { writeEntrance, writeRegion, writeReturn } from "./region-writer.ts";
import { type Compiled, TABLE_SIZE } from "./wasm.ts";

interface Region {
  /** Its place in the table. */
  readonly slot: number;
  readonly start: number;
  /** The address of each word that it was compiled from. */
  readonly words: ReadonlySet<number>;
  readonly size: number;
}

/** Of WebAssembly. The host's machine code and its bookkeeping take several times as much. */
const MAX_CODE_BYTES = 4 << 20;

/** The compiled regions. One is dropped when a word of its code is written, and all are when the cache is full. */
export class CodeCache {
  /** Runs the region at the PC, and those that it leads to. */
  readonly enter: Compiled;
  readonly #space: AddressSpace;
  readonly #profile: Profile;
  readonly #entries: Uint16Array;
  readonly #table = new WebAssembly.Table({ element: "anyfunc", initial: TABLE_SIZE, maximum: TABLE_SIZE });
  readonly #regions = new Set<Region>();
  readonly #byPage = new Map<number, Set<Region>>();
  readonly #freeSlots: number[] = [];
  #size = 0;

  constructor(space: AddressSpace, profile: Profile) {
    this.#space = space;
    this.#profile = profile;
    this.#entries = entriesOf(space);
    this.#table.set(0, writeReturn().instantiate(space.storage, this.#table));
    this.enter = writeEntrance().instantiate(space.storage, this.#table);
    space.onCodeWrite = (address) => this.#overwrite(address);
    space.onRemap = () => this.#clear();
  }

  add(nodes: readonly Node[]): void {
    const space = this.#space, code = writeRegion(space, nodes[0]), words = new Set<number>();
    if (this.#regions.size === TABLE_SIZE - 1 || this.#size + code.size > MAX_CODE_BYTES) this.#clear();
    for (const { survey } of nodes) for (let word = survey.address; word < survey.end; word += 2) words.add(word);
    const slot = this.#freeSlots.pop() ?? this.#regions.size + 1;
    const region = { slot, start: nodes[0].survey.address, words, size: code.size };
    this.#table.set(slot, code.instantiate(space.storage, this.#table));
    this.#entries[region.start >> 1] = slot;
    this.#regions.add(region);
    this.#size += region.size;
    for (const word of words) {
      space.watched[word >> 1] |= WATCH_CODE;
      const page = word >> PAGE_SHIFT;
      space.codePages[page] = 1;
      this.#byPage.set(page, (this.#byPage.get(page) ?? new Set<Region>()).add(region));
    }
  }

  #overwrite(address: number): void {
    const hit = [...this.#byPage.get(address >> PAGE_SHIFT) ?? []].filter((region) => region.words.has(address));
    if (hit.length > 0) this.#profile.noteRewrite(address);
    for (const region of hit) this.#drop(region);
    // The other words of a dropped region stay watched, which costs each of them one slow write.
    this.#space.watched[address >> 1] &= ~WATCH_CODE;
    this.#profile.heat[address >> 1] = 0;
  }

  #drop(region: Region): void {
    for (const word of region.words) this.#byPage.get(word >> PAGE_SHIFT)!.delete(region);
    this.#regions.delete(region);
    this.#size -= region.size;
    this.#entries[region.start >> 1] = this.#profile.heat[region.start >> 1] = 0;
    this.#table.set(region.slot, null);
    this.#freeSlots.push(region.slot);
  }

  #clear(): void {
    for (const region of this.#regions) {
      this.#drop(region);
      for (const word of region.words) {
        this.#space.watched[word >> 1] &= ~WATCH_CODE;
        this.#profile.heat[word >> 1] = 0;
      }
    }
  }
}

export function entriesOf(space: AddressSpace): Uint16Array {
  return new Uint16Array(space.storage.buffer, ENTRIES_OFFSET);
}
