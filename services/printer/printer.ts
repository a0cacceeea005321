import { Carriage } from "./carriage.ts";
import { interpret } from "./commands.ts";
import type { Page } from "./page.ts";

export const MAX_BYTES = 16 * 1024 * 1024;

/** An Epson FX-80. It is fed a byte at a time, and no bytes make it throw. */
export class Printer {
  /** Rises with every byte and form feed, so that a view knows when to look again. */
  revision = 0;
  readonly #carriage = new Carriage();
  readonly #commands = interpret(this.#carriage);
  #received = new Uint8Array(1024);
  #length = 0;
  #lostBytes = false;

  constructor() {
    this.#commands.next();
  }

  /** The pages with something on them. The last may still be in the printer. */
  get pages(): readonly Page[] {
    return this.#carriage.paper.pages;
  }

  /** The bytes as they came. */
  get received(): Uint8Array {
    return this.#received.slice(0, this.#length);
  }

  /** Whether a limit has been passed, so that the end of the job is missing from `pages`. */
  get outOfPaper(): boolean {
    return this.#lostBytes || this.#carriage.paper.exhausted;
  }

  write(byte: number): void {
    this.revision++;
    this.#lostBytes = this.#length === MAX_BYTES;
    if (this.#lostBytes) return;
    if (this.#length === this.#received.length) {
      this.#received = new Uint8Array(this.#received.buffer.transfer(2 * this.#length));
    }
    this.#received[this.#length++] = byte;
    if (!this.#carriage.paper.exhausted) this.#commands.next(byte & 0xff);
  }

  /** The button on the printer's panel. */
  formFeed(): void {
    this.revision++;
    this.#carriage.formFeed();
  }
}
