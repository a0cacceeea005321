/**
 * Searches in time linear in the text, for any pattern. A DFA, built as it is needed, finds whether a match ends
 * anywhere. The NFA itself then goes over the last stretch, from where nothing was under way, to find both its ends.
 */
import { Ascii } from "trapline/sdk/ascii.ts";
import { eachCharacter, sequenceAt, startsSequence } from "./characters.ts";
import type { Document } from "./document.ts";
import { Before, beforeOf, END, isLineStart, type Node } from "./pattern.ts";
import type { Chunk } from "./source.ts";

export interface Place {
  readonly offset: number;
  readonly before: Before;
}

/** The leftmost match, at its longest. */
export interface Match {
  readonly start: number;
  readonly end: Place;
}

/** The nodes that are under way, each with the earliest offset from which it was reached. Earliest first. */
type Threads = Map<Node, number>;

const WIDTH = END + 1;
/** When this many have been built, they are all thrown away. */
const MOST_STATES = 2048;
const Target = { unknown: -1, found: -2 } as const;
/** The first states are those with nothing under way, one for each `Before`. */
const IDLE_STATES = Object.values(Before);
/** A node of the NFA takes about as long as this many bytes do in the DFA. */
const NODE_EFFORT = 8;

export class Matcher {
  readonly #table = new Int16Array(MOST_STATES * WIDTH);
  readonly #numbers = new Map<string, number>();
  readonly #letters = new Map<Node, string>();
  #states: { readonly threads: Threads; readonly before: Before }[] = [];
  #effort = 0;

  constructor(private readonly first: Node, private readonly document: Document) {
    this.#forget();
  }

  async find(from: Place, to: number): Promise<Match | undefined> {
    const run = { state: from.before as number, idle: from };
    for await (const chunk of this.document.chunks(from.offset, to)) {
      if (this.#scan(chunk, run)) return await this.#locate(run.idle, to);
      await this.#pace();
    }
    return this.#learn(run.state, END) === Target.found ? await this.#locate(run.idle, to) : undefined;
  }

  /** Whether a match ends in this chunk. */
  #scan({ bytes, offset }: Chunk, run: { state: number; idle: Place }): boolean {
    const table = this.#table, { isUtf8 } = this.document, idleStates = IDLE_STATES.length;
    let { state } = run, idleAt = -1, idleState = 0;
    for (let index = 0; index < bytes.length && state !== Target.found;) {
      let code = bytes[index], length = 1;
      if (isUtf8 && startsSequence(bytes, index)) ({ code, length } = sequenceAt(bytes, index));
      if (state < idleStates) {
        idleAt = index;
        idleState = state;
      }
      const next = table[state * WIDTH + code];
      state = next === Target.unknown ? this.#learn(state, code) : next;
      index += length;
    }
    if (idleAt >= 0) run.idle = { offset: offset + idleAt, before: idleState as Before };
    run.state = state;
    return state === Target.found;
  }

  async #locate(from: Place, to: number): Promise<Match | undefined> {
    let threads: Threads = new Map(), { before } = from, best: Match | undefined;
    const step = (code: number, offset: number): boolean => {
      const next = this.#step(threads, before, code, best ? undefined : offset);
      if (next.accepted !== undefined) best = { start: next.accepted, end: { offset, before } };
      threads = next.threads;
      before = beforeOf(code);
      for (const [node, start] of best ? threads : []) if (start > best!.start) threads.delete(node);
      return !best || threads.size > 0;
    };
    for await (const chunk of this.document.chunks(from.offset, to)) {
      if (!eachCharacter(chunk, this.document.isUtf8, step)) return best;
      await this.#pace();
    }
    step(END, to);
    return best;
  }

  /** Takes one character. A new thread starts at `offset`, if that is given and lies in a line. */
  #step(old: Threads, before: Before, code: number, offset?: number): { threads: Threads; accepted?: number } {
    const threads: Threads = new Map(), seen = new Set<Node>();
    let accepted: number | undefined;
    function follow(node: Node, start: number): void {
      if (seen.has(node)) return;
      seen.add(node);
      if (node.kind === "accept") accepted = start;
      else if (node.kind === "fork") { for (const way of node.ways) follow(way, start); }
      else if (node.kind === "test") node.holds(before, code) && follow(node.next, start);
      else if (node.codes.has(code) && !threads.has(node.next)) threads.set(node.next, start);
    }
    for (const [node, start] of old) follow(node, start);
    const isInLineEnd = this.document.mode === "text" && before === Before.carriageReturn && code === Ascii.lineFeed;
    if (offset !== undefined && !isInLineEnd && !(code === END && isLineStart(before))) follow(this.first, offset);
    this.#effort += (seen.size + 1) * NODE_EFFORT;
    return { threads, accepted };
  }

  #learn(state: number, code: number): number {
    const { threads, accepted } = this.#step(this.#states[state].threads, this.#states[state].before, code, 0);
    if (accepted !== undefined) return this.#table[state * WIDTH + code] = Target.found;
    if (this.#states.length < MOST_STATES) {
      return this.#table[state * WIDTH + code] = this.#number(threads, beforeOf(code));
    }
    this.#forget();
    return this.#number(threads, beforeOf(code));
  }

  #number(threads: Threads, before: Before): number {
    const key = before + [...threads.keys()].map((node) => this.#letterOf(node)).sort().join("");
    if (!this.#numbers.has(key)) this.#numbers.set(key, this.#states.push({ threads, before }) - 1);
    return this.#numbers.get(key)!;
  }

  #letterOf(node: Node): string {
    if (!this.#letters.has(node)) this.#letters.set(node, String.fromCharCode(this.#letters.size));
    return this.#letters.get(node)!;
  }

  #forget(): void {
    this.#table.fill(Target.unknown);
    this.#numbers.clear();
    this.#states = [];
    for (const before of IDLE_STATES) this.#number(new Map(), before);
  }

  async #pace(): Promise<void> {
    const effort = this.#effort;
    this.#effort = 0;
    await this.document.source.pace(effort);
  }
}
