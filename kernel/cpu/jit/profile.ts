const VARIES = -1;
/** A word that has been rewritten this often under compiled code is left to the interpreter. */
const REWRITES_TOLERATED = 2;
const MAX_NOTES = 4096;

/** What the interpreter has seen of the guest's code. It guides the compiler, and is never needed to be right. */
export class Profile {
  readonly #targets = new Map<number, number>();
  readonly #rewrites = new Map<number, number>();

  noteJump(from: number, to: number): void {
    if (this.#targets.size > MAX_NOTES) this.#targets.clear();
    this.#targets.set(from, (this.#targets.get(from) ?? to) === to ? to : VARIES);
  }

  /** Where a computed jump has always gone. */
  usualTarget(from: number): number | undefined {
    const target = this.#targets.get(from);
    return target === VARIES ? undefined : target;
  }

  noteRewrite(address: number): void {
    if (this.#rewrites.size > MAX_NOTES) this.forgetRewrites();
    this.#rewrites.set(address, (this.#rewrites.get(address) ?? 0) + 1);
  }

  forgetRewrites(): void {
    this.#rewrites.clear();
  }

  isRewrittenOften(start: number, end: number): boolean {
    for (let address = start; address < end; address += 2) {
      if ((this.#rewrites.get(address) ?? 0) >= REWRITES_TOLERATED) return true;
    }
    return false;
  }
}
