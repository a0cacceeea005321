import { type AddressSpace, NOTES_OFFSET } from "../../bus/address-space.ts";

const VARIES = -1;
/** An opcode that is rewritten a second time is left to the interpreter, until it has been found untouched this often. */
const CALM_LOOKS_NEEDED = 8;
const MAX_NOTES = 4096;
/** An exit from a region costs about as much as interpreting this many instructions. */
const EXIT_RATIO = 16;
/**
 * Where compiled code is overwritten, nothing is compiled for as long as a loop of so many cycles takes to get hot, and
 * four times as long at each further setback.
 */
const FIRST_WAIT_RATIO = 20;
const LONGEST_WAIT = 2 ** 30;
const SETBACK_SHIFT = 10;
const MAX_UNJUDGED = 32;

/**
 * Code that runs less often than once in so many cycles, twice a frame, is out of the host's caches each time. Compiled,
 * it would run no faster.
 */
const LONGEST_INTERVAL = 80_000;

/** What is known of a word. The first three are of the instruction that starts there. */
export const Note = {
  reachesChip: 1,
  readsLatch: 2,
  writesLatch: 4,
  /** Since it was last compiled as a constant. */
  written: 8,
} as const;

/** What the interpreter has seen of the guest's code. It guides the compiler, and is never needed to be right. */
export class Profile {
  readonly #words: Uint8Array;
  readonly #targets = new Map<number, number>();
  readonly #exits = new Map<number, number>();
  /** For each word that has been rewritten, the calm looks that it still needs. */
  readonly #rewrites = new Map<number, number>();
  readonly #setbacks = new Map<number, { wait: number; until: number }>();
  /** The words of regions that were overwritten, and have not run since. */
  #unjudged: ReadonlySet<number>[] = [];
  /** The cycle at which code was last found hot. */
  readonly #hotAt = new Map<number, number>();
  /** An instruction that leaves compiled code so often is taken to use more than user RAM. */
  readonly #exitsTolerated: number;
  readonly #firstWait: number;

  constructor(space: AddressSpace, threshold: number) {
    this.#words = new Uint8Array(space.storage.buffer, NOTES_OFFSET);
    this.#exitsTolerated = Math.ceil(threshold / EXIT_RATIO);
    this.#firstWait = threshold * FIRST_WAIT_RATIO;
  }

  noteJump(from: number, to: number): void {
    if (this.#targets.size > MAX_NOTES) this.#targets.clear();
    this.#targets.set(from, (this.#targets.get(from) ?? to) === to ? to : VARIES);
  }

  /** Where a computed jump has always gone. */
  usualTarget(from: number): number | undefined {
    const target = this.#targets.get(from);
    return target === VARIES ? undefined : target;
  }

  /** The code here has had so many `runs` since it was last asked about, or since power-on. */
  runsOften(address: number, runs: number, now: number): boolean {
    const since = this.#hotAt.get(address) ?? 0;
    this.noteHot(address, now);
    return now - since <= runs * LONGEST_INTERVAL;
  }

  noteHot(address: number, now: number): void {
    if (this.#hotAt.size > MAX_NOTES) this.#hotAt.clear();
    this.#hotAt.set(address, now);
  }

  noteChip(instruction: number): void {
    this.#words[instruction >> 1] |= Note.reachesChip;
  }

  /** The `Note`s on what it has reached besides memory. */
  devicesOf(instruction: number): number {
    return this.#words[instruction >> 1] & ~Note.written;
  }

  /** Compiled code has left this instruction to the interpreter. Says whether it is time to compile it in another way. */
  noteExit(address: number): boolean {
    if (this.#exits.size > MAX_NOTES) this.#exits.clear();
    const count = (this.#exits.get(address) ?? 0) + 1;
    this.#exits.set(address, count);
    return count % this.#exitsTolerated === 0;
  }

  /** For memory that is not user RAM. */
  leavesRam(address: number): boolean {
    return this.devicesOf(address) === 0 && (this.#exits.get(address) ?? 0) >= this.#exitsTolerated;
  }

  /** A word that has been compiled, now or earlier, is written. */
  noteWrite(address: number): void {
    this.#words[address >> 1] = Note.written;
    if (this.isPatched(address)) this.#noteRewrite(address);
  }

  noteCompiled(address: number): void {
    this.#words[address >> 1] &= ~Note.written;
  }

  /** The words of an instruction that were written without its opcode: new code would have replaced that too. */
  patchedOperands(start: number, end: number): number[] {
    const patched: number[] = [];
    if (this.#words[start >> 1] & Note.written) return patched;
    for (let address = start + 2; address < end; address += 2) {
      if (this.#words[address >> 1] & Note.written) patched.push(address);
    }
    return patched;
  }

  /** For the one or two words that are prefetched of the instruction at `start`. */
  mayChange(start: number, end: number): boolean {
    for (let address = start; address < end; address += 2) if (this.isPatched(address)) return true;
    return this.patchedOperands(start, end).length > 0;
  }

  /** Overwritten code runs again. Unless all of it is new, the words that were written have been patched. */
  judgeWrites(address: number): void {
    const judged = this.#unjudged.filter((words) => words.has(address));
    if (judged.length === 0) return;
    this.#unjudged = this.#unjudged.filter((words) => !judged.includes(words));
    const words = judged.reduce((all, more) => all.union(more));
    const written = [...words].filter((word) => this.#words[word >> 1] & Note.written);
    if (written.length < words.size) { for (const word of written) this.#noteRewrite(word); }
  }

  /** A patched word has not been written since the last look. */
  noteCalm(address: number): void {
    this.#rewrites.set(address, this.#rewrites.get(address)! - 1);
  }

  isPatched(address: number): boolean {
    return this.#rewrites.size > 0 && (this.#rewrites.get(address) ?? 0) > 0;
  }

  /** A region of these `words` has been overwritten at `address`, before it could repay its cost. */
  noteSetback(words: ReadonlySet<number>, address: number, now: number): void {
    this.#unjudged = [words, ...this.#unjudged.slice(0, MAX_UNJUDGED)];
    if (this.mustWait(address, now)) return;
    const last = this.#setbacks.get(address >> SETBACK_SHIFT);
    const wait = last ? Math.min(4 * last.wait, LONGEST_WAIT) : this.#firstWait;
    this.#setbacks.set(address >> SETBACK_SHIFT, { wait, until: now + wait });
  }

  mustWait(address: number, now: number): boolean {
    return now < (this.#setbacks.get(address >> SETBACK_SHIFT)?.until ?? 0);
  }

  forgetRewrites(): void {
    this.#rewrites.clear();
    this.#setbacks.clear();
  }

  #noteRewrite(address: number): void {
    if (this.#rewrites.size > MAX_NOTES) this.#rewrites.clear();
    this.#rewrites.set(address, this.#rewrites.has(address) ? CALM_LOOKS_NEEDED : 0);
  }
}
