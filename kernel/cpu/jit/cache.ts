import { type AddressSpace, PAGE_SHIFT, WATCH_CODE } from "../../bus/address-space.ts";
import type { Clock } from "../../clock.ts";
import type { Marks } from "./marks.ts";
import { Note, type Profile } from "./profile.ts";
import type { Node } from "./region.ts";
import { writeRegion } from "./region-writer.ts";
import { writeStretch } from "./stretch-writer.ts";
import { type Linker, MAX_REGIONS, Place } from "../wasm/linker.ts";

interface Region {
  /** Its place in the table. */
  readonly place: number;
  /** The addresses at which it can be entered, its start first. */
  readonly entries: readonly number[];
  /** The address of each word that it was compiled from. */
  readonly words: ReadonlySet<number>;
  readonly size: number;
  /** The cycle at which it was compiled. */
  readonly madeAt: number;
  readonly ramOnly: boolean;
  /** For each instruction that was known to reach more than memory, the profile's notes on that. */
  readonly devices: ReadonlyMap<number, number>;
}

function pagesOf({ words }: Region): Set<number> {
  const pages = new Set<number>();
  for (const word of words) pages.add(word >> PAGE_SHIFT);
  return pages;
}

/** Of WebAssembly. The host's machine code and its bookkeeping take several times as much. */
const MAX_CODE_BYTES = 4 << 20;

/** Code that is overwritten after more cycles than these, two seconds, has been replaced. It does not keep changing. */
const YOUTH = 16_000_000;

/** The rest of the CPU, as far as compiled code concerns it. */
export interface Processor {
  readonly clock: Pick<Clock, "cycles">;
  /** Makes the engine return after this instruction, which may lie in a region that has just been dropped. */
  leave(): void;
}

/** The compiled regions. One is dropped when a word of its code is written, and all are when the cache is full. */
export class CodeCache {
  readonly #space: AddressSpace;
  readonly #clock: Processor["clock"];
  readonly #marks: Marks;
  readonly #profile: Profile;
  readonly #linker: Linker;
  readonly #regions = new Set<Region>();
  readonly #byPage = new Map<number, Set<Region>>();
  readonly #freePlaces: number[] = [];
  #size = 0;

  constructor(space: AddressSpace, marks: Marks, linker: Linker, profile: Profile, { clock, leave }: Processor) {
    this.#clock = clock;
    this.#space = space;
    this.#marks = marks;
    this.#profile = profile;
    this.#linker = linker;
    space.onCodeWrite = (address) => this.#overwrite(address) && leave();
    space.onRemap = () => {
      this.#clear();
      leave();
    };
  }

  add(nodes: readonly Node[], ramOnly: boolean, isStretch: boolean): void {
    const space = this.#space, words = new Set<number>();
    const code = (isStretch ? writeStretch : writeRegion)({ space, ramOnly }, nodes);
    if (this.#regions.size === MAX_REGIONS || this.#size + code.size > MAX_CODE_BYTES) this.#clear();
    const devices = new Map<number, number>();
    for (const { survey } of nodes) {
      for (let word = survey.address; word < survey.reach; word += 2) {
        if (!survey.patched.includes(word)) words.add(word);
      }
      const notes = this.#profile.devicesOf(survey.address);
      if (notes !== 0) devices.set(survey.address, notes);
    }
    const place = this.#freePlaces.pop() ?? Place.firstRegion + this.#regions.size;
    const entries = (isStretch ? nodes : [nodes[0]]).map(({ survey }) => survey.address);
    const region = { place, entries, words, size: code.size, madeAt: this.#clock.cycles, ramOnly, devices };
    this.#linker.link(place, `${isStretch ? "stretch" : "region"} ${entries[0].toString(16)}`, code);
    for (const entry of entries) this.#marks.setEntry(entry, place);
    this.#regions.add(region);
    this.#size += region.size;
    for (const word of words) {
      space.watched[word >> 1] |= WATCH_CODE;
      this.#profile.noteCompiled(word);
    }
    for (const page of pagesOf(region)) {
      space.codePages[page] = 1;
      this.#byPage.set(page, (this.#byPage.get(page) ?? new Set<Region>()).add(region));
    }
  }

  /** Drops the regions that would have a way to what this instruction reaches, if they were compiled again. */
  dropUnfit(address: number): void {
    const notes = this.#profile.devicesOf(address);
    for (const region of this.#holding(address)) {
      const known = region.devices.get(address) ?? 0;
      if (known & Note.reachesChip || (notes === 0 && !region.ramOnly)) continue;
      // It goes to the latches only at times.
      if (notes !== 0 && notes === known) this.#profile.noteChip(address);
      this.#drop(region);
    }
  }

  holds(address: number): boolean {
    return this.#holding(address).length > 0;
  }

  /** Watches a patched word until its next write. If it is still watched at the next look, the patching may be over. */
  lookAt(address: number): void {
    if (this.#space.watched[address >> 1] & WATCH_CODE) this.#profile.noteCalm(address);
    this.#space.watched[address >> 1] |= WATCH_CODE;
  }

  #holding(address: number): Region[] {
    return [...this.#byPage.get(address >> PAGE_SHIFT) ?? []].filter((region) => region.words.has(address));
  }

  /** Says whether a region was dropped. */
  #overwrite(address: number): boolean {
    const hit = this.#holding(address), now = this.#clock.cycles;
    this.#profile.noteWrite(address);
    for (const region of hit) {
      this.#drop(region);
      if (now - region.madeAt < YOUTH) this.#profile.noteSetback(region.words, address, now);
    }
    // The other words of a dropped region stay watched, which costs each of them one slow write.
    this.#space.watched[address >> 1] &= ~WATCH_CODE;
    this.#marks.setHeat(address, 0);
    return hit.length > 0;
  }

  #drop(region: Region): void {
    for (const page of pagesOf(region)) this.#byPage.get(page)!.delete(region);
    this.#regions.delete(region);
    this.#size -= region.size;
    for (const entry of region.entries) this.#marks.setEntry(entry, 0);
    this.#marks.setHeat(region.entries[0], 0);
    this.#linker.place(region.place, null);
    this.#freePlaces.push(region.place);
  }

  #clear(): void {
    for (const region of this.#regions) {
      this.#drop(region);
      for (const word of region.words) {
        this.#space.watched[word >> 1] &= ~WATCH_CODE;
        this.#marks.setHeat(word, 0);
      }
    }
  }
}
