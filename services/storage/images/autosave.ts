import { InputError } from "../../../sdk/errors.ts";

/** A disk is saved when it has been left alone this long, which on a ROM's GEMDOS is when its FAT is in order. */
const QUIET_MILLISECONDS = 250;
/** A disk that is never left alone is still saved this often. */
const LONGEST_WAIT_MILLISECONDS = 2000;
/** Saving a big image is slow; waiting in proportion keeps it to a small share of the time. */
const WAIT_PER_SAVE_TIME = 10;

/** Saves a disk soon after it changes. While the host cannot take it, the disk stays in memory and takes no more. */
export class Autosave {
  #firstChange?: number;
  #lastChange = 0;
  #saveTime = 0;
  #failing = false;
  #timer?: ReturnType<typeof setInterval>;

  constructor(
    private readonly name: string,
    private readonly save: () => void,
    private readonly report: (message: string) => void,
  ) {}

  admitChange(): boolean {
    if (this.#failing) return false;
    this.#lastChange = performance.now();
    this.#firstChange ??= this.#lastChange;
    if (this.#timer === undefined) Deno.unrefTimer(this.#timer = setInterval(() => this.#tick(), QUIET_MILLISECONDS));
    return true;
  }

  flush(): void {
    if (this.#firstChange === undefined) return;
    const start = performance.now();
    try {
      this.save();
    } catch (error) {
      this.#failing = true;
      throw new InputError(`${this.name}: not saved, and left as it was: ${(error as Error).message}`);
    }
    this.#saveTime = performance.now() - start;
    this.#failing = false;
    this.stop();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = this.#firstChange = undefined;
  }

  #tick(): void {
    const now = performance.now();
    const waited = now - this.#firstChange!;
    const due = now - this.#lastChange >= QUIET_MILLISECONDS || waited >= LONGEST_WAIT_MILLISECONDS;
    if (!due || waited < this.#saveTime * WAIT_PER_SAVE_TIME) return;
    const known = this.#failing;
    try {
      this.flush();
    } catch (error) {
      if (!known) this.report((error as Error).message);
    }
  }
}
