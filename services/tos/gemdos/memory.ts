import { TosError } from "../../../sdk/errors.ts";

export interface Block {
  readonly start: number;
  size: number;
  /** The basepage of the process whose end frees it; `RESIDENT` for none. */
  owner: number;
}

export const RESIDENT = 0;

function even(size: number): number {
  return size + (size & 1);
}

/** The transient program area: first fit, from the bottom. The gaps between blocks are the free list. */
export class MemoryPool {
  #start = 0;
  #end = 0;
  #blocks: Block[] = [];

  reset(start: number, end: number): void {
    this.#start = start;
    this.#end = end;
    this.#blocks = [];
  }

  get blocks(): readonly Readonly<Block>[] {
    return this.#blocks;
  }

  get largestFree(): number {
    let largest = 0;
    for (let index = 0; index <= this.#blocks.length; index++) largest = Math.max(largest, this.#gapSize(index));
    return largest;
  }

  /** Gives 0 when there is no room. */
  allocate(size: number, owner: number): number {
    for (let index = 0; index <= this.#blocks.length; index++) {
      if (this.#gapSize(index) < even(size)) continue;
      const start = this.#gapStart(index);
      this.#blocks.splice(index, 0, { start, size: even(size), owner });
      return start;
    }
    return 0;
  }

  free(start: number): void {
    this.#blocks.splice(this.#blocks.indexOf(this.#find(start)), 1);
  }

  shrink(start: number, size: number): void {
    const block = this.#find(start);
    if (size > block.size) throw new TosError("EGSBF");
    if (size === 0) this.free(start);
    else block.size = even(size);
  }

  has(start: number): boolean {
    return this.#blocks.some((block) => block.start === start);
  }

  give(start: number, owner: number): void {
    if (this.has(start)) this.#find(start).owner = owner;
  }

  freeAll(owner: number): void {
    this.#blocks = this.#blocks.filter((block) => block.owner !== owner);
  }

  keepAll(owner: number): void {
    for (const block of this.#blocks) if (block.owner === owner) block.owner = RESIDENT;
  }

  /** Takes a given place for good, if it is free. */
  reserve(start: number, size: number): void {
    const index = this.#blocks.filter((block) => block.start <= start).length, gap = this.#gapStart(index);
    if (start < gap || start + size > gap + this.#gapSize(index)) return;
    this.#blocks.splice(index, 0, { start, size, owner: RESIDENT });
  }

  #find(start: number): Block {
    const block = this.#blocks.find((candidate) => candidate.start === start);
    if (!block) throw new TosError("EIMBA");
    return block;
  }

  #gapStart(index: number): number {
    return index === 0 ? this.#start : this.#blocks[index - 1].start + this.#blocks[index - 1].size;
  }

  #gapSize(index: number): number {
    return (this.#blocks[index]?.start ?? this.#end) - this.#gapStart(index);
  }
}
