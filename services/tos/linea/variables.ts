import type { Memory } from "../../../kernel/bus/memory.ts";
import { LineA } from "../../../sdk/linea-variables.ts";
import { readWords, signedWord } from "../../calls/strings.ts";

export type LineAName = keyof typeof LineA;

/** Quicker than the table itself, when the name differs from call to call. */
const OFFSETS = new Map(Object.entries(LineA));

/** Line-A's variables in guest memory, by name. `index` counts words or longs within an array. */
export class LineAVariables {
  constructor(private readonly memory: Memory, readonly base: number) {}

  address(name: LineAName): number {
    return this.base + OFFSETS.get(name)!;
  }

  byte(name: LineAName): number {
    return this.memory.read8(this.address(name));
  }

  setByte(name: LineAName, value: number): void {
    this.memory.write8(this.address(name), value);
  }

  /** Signed. */
  word(name: LineAName, index = 0): number {
    return signedWord(this.memory.read16(this.address(name) + 2 * index));
  }

  setWord(name: LineAName, value: number, index = 0): void {
    this.memory.write16(this.address(name) + 2 * index, value);
  }

  /** Signed, from that variable on. */
  words(name: LineAName, count: number): number[] {
    return readWords(this.memory, this.address(name), count);
  }

  setWords(name: LineAName, words: readonly number[]): void {
    const address = this.address(name);
    for (let i = 0; i < words.length; i++) this.memory.write16(address + 2 * i, words[i]);
  }

  long(name: LineAName, index = 0): number {
    return this.memory.read32(this.address(name) + 4 * index);
  }

  setLong(name: LineAName, value: number, index = 0): void {
    this.memory.write32(this.address(name) + 4 * index, value);
  }
}
