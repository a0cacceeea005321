import { Ascii } from "trapline/sdk/ascii.ts";
import { PAGE, type Source } from "./source.ts";

/**
 * Where a text's lines start, after CR LF, LF or CR. It reads no further than it is asked about, and keeps two numbers
 * for each page, so that a file of nothing but line ends costs no more than any other.
 */
export class LineIndex {
  /** For each page seen and the one after: the lines that start before it, and the byte before it. */
  readonly #linesBefore = [0];
  readonly #bytesBefore: number[] = [Ascii.lineFeed];
  #recent = { page: -1, starts: [] as number[] };

  constructor(private readonly source: Source) {}

  /** How many lines there are, once the end has been reached. */
  get count(): number | undefined {
    return this.#pagesSeen * PAGE >= this.source.size ? this.#linesBefore.at(-1) : undefined;
  }

  /** The file's size, for a line past its end. */
  async startOf(line: number): Promise<number> {
    const before = this.#linesBefore;
    await this.#extend(() => before.at(-1)! > line);
    if (before.at(-1)! <= line) return this.source.size;
    let low = 0;
    for (let high = before.length - 1; high - low > 1;) {
      const middle = low + high >> 1;
      if (before[middle] <= line) low = middle;
      else high = middle;
    }
    return (await this.#startsIn(low))[line - before[low]];
  }

  async lineAt(offset: number): Promise<number> {
    const page = Math.floor(Math.min(offset, this.source.size - 1) / PAGE);
    await this.#extend(() => this.#pagesSeen > page);
    return this.#linesBefore[page] + (await this.#startsIn(page)).findLastIndex((start) => start <= offset);
  }

  get #pagesSeen(): number {
    return this.#linesBefore.length - 1;
  }

  async #extend(isEnough: () => boolean): Promise<void> {
    if (isEnough()) return;
    for await (const { bytes } of this.source.chunks(this.#pagesSeen * PAGE)) {
      this.#linesBefore.push(this.#linesBefore.at(-1)! + this.#scan(this.#pagesSeen, bytes).length);
      this.#bytesBefore.push(bytes.at(-1)!);
      if (isEnough()) return;
    }
  }

  async #startsIn(page: number): Promise<number[]> {
    if (this.#recent.page !== page) {
      this.#recent = { page, starts: this.#scan(page, await this.source.read(page * PAGE, (page + 1) * PAGE)) };
    }
    return this.#recent.starts;
  }

  #scan(page: number, bytes: Uint8Array): number[] {
    const { lineFeed, carriageReturn } = Ascii, starts: number[] = [];
    for (let index = 0, last = this.#bytesBefore[page]; index < bytes.length; last = bytes[index++]) {
      if (last === lineFeed || last === carriageReturn && bytes[index] !== lineFeed) starts.push(page * PAGE + index);
    }
    return starts;
  }
}
