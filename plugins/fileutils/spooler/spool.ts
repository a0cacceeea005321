/** The buffer, and the pump that empties it as fast as the printer takes bytes. */

/** The pump looks again at once while bytes go out, and ever less often while the printer stays busy. */
const Poll = { soonest: 1, latest: 512 } as const;
const MOST_OFFERED = 256;
/** After a job is ended, what its program goes on sending is dropped, until it has been silent for this long. */
const END_OF_JOB_MS = 1000;

export class Spool {
  readonly #ring: Uint8Array;
  #first = 0;
  #count = 0;
  #timer?: ReturnType<typeof setTimeout>;
  #room = Promise.withResolvers<void>();
  #lastArrival = -Infinity;
  #dropping = false;

  /** `offer` says how many of the bytes the printer took. */
  constructor(size: number, private readonly offer: (bytes: Uint8Array) => number) {
    this.#ring = new Uint8Array(size);
  }

  get waiting(): number {
    return this.#count;
  }

  get isFull(): boolean {
    return this.#count === this.#ring.length;
  }

  /** Resolves when a byte has gone out, or the job was ended. */
  get room(): Promise<void> {
    return this.#room.promise;
  }

  /** False if there is no room for it. */
  add(byte: number): boolean {
    this.#dropping &&= Date.now() - this.#lastArrival < END_OF_JOB_MS;
    this.#lastArrival = Date.now();
    if (this.#dropping) return true;
    if (this.isFull) return false;
    this.#ring[(this.#first + this.#count++) % this.#ring.length] = byte;
    if (this.#timer === undefined) this.#pump();
    return true;
  }

  endJob(): void {
    // A program that waits for room is in the middle of its job, however long ago its last byte came.
    if (this.isFull) this.#lastArrival = Date.now();
    this.#dropping = true;
    this.#take(this.#count);
  }

  #pump(delay: number = Poll.soonest): void {
    const before = this.#count;
    for (let whole = true; whole && this.#count > 0;) {
      const bytes = this.#ring.subarray(this.#first, this.#first + Math.min(this.#count, MOST_OFFERED));
      const taken = this.offer(bytes);
      if (taken > 0) this.#take(taken);
      whole = taken === bytes.length;
    }
    const next = this.#count < before ? Poll.soonest : Math.min(2 * delay, Poll.latest);
    this.#timer = this.#count > 0 ? setTimeout(() => this.#pump(next), next) : undefined;
  }

  #take(count: number): void {
    this.#first = (this.#first + count) % this.#ring.length;
    this.#count -= count;
    this.#room.resolve();
    this.#room = Promise.withResolvers();
  }
}
