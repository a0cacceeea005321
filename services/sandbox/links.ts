import type { Hook, Link as ChainLink, Stub } from "../../kernel/chains.ts";
import type { Unsubscribe } from "../../kernel/events.ts";
import type { System } from "../system.ts";

/** A place in some chain. */
export interface Placing {
  readonly chain: "aes" | "ikbd" | "other";
  /** Goes to the front of the chain, and gives the way out. */
  enter(): Unsubscribe;
}

interface Entry extends Placing {
  readonly owner: string;
  readonly id: number;
  leave?: Unsubscribe;
}

const MOST_PER_PLUGIN = 200;

/** Every plugin's places in chains, in the order of their making, which is restored when the vectors are set anew. */
export class Links {
  readonly #system: System;
  readonly #entries = new Set<Entry>();
  #vectorsAreSet: boolean;

  constructor(system: System, cleanUp: DisposableStack) {
    this.#system = system;
    this.#vectorsAreSet = system.machine.cpu.cycles > 0;
    cleanUp.defer(system.machine.events.on("reset", () => {
      this.#vectorsAreSet = false;
      for (const entry of this.#entries) if (entry.chain !== "ikbd") entry.leave = undefined;
    }));
    cleanUp.defer(system.vectorsReady.add((which) => {
      this.#vectorsAreSet = true;
      for (const entry of this.#entries) if (which === "all" || entry.chain === which) this.#enter(entry);
    }));
  }

  get vectorsAreSet(): boolean {
    return this.#vectorsAreSet;
  }

  add(owner: string, id: number, placing: Placing): void {
    if (this.#of(owner).length >= MOST_PER_PLUGIN) throw new RangeError(`a plugin may have ${MOST_PER_PLUGIN} hooks`);
    const entry = { ...placing, owner, id };
    this.#enter(entry);
    this.#entries.add(entry);
  }

  /** Links a stub into one of the guest's vectors. */
  addStub(id: number, hook: Hook): void {
    const { chains } = this.#system.machine;
    this.add(hook.owner, id, {
      chain: hook.filter?.kind.vector === "aes" ? "aes" : "other",
      enter(): Unsubscribe {
        const stub: Stub = chains.link(hook);
        return () => chains.unlink(stub);
      },
    });
  }

  moveToFront(owner: string, id: number): void {
    for (const entry of this.#of(owner, id)) {
      this.#entries.delete(entry);
      this.#entries.add(entry);
      this.#enter(entry);
    }
  }

  /** Removes one of a plugin's places, or all. */
  remove(owner: string, id?: number): void {
    for (const entry of this.#of(owner, id)) {
      this.#entries.delete(entry);
      entry.leave?.();
    }
  }

  /** The IKBD chain, front first. */
  get ikbd(): ChainLink[] {
    return [...this.#entries].filter(({ chain }) => chain === "ikbd").reverse().map(({ owner }) => ({
      address: 0,
      owner,
    }));
  }

  #of(owner: string, id?: number): Entry[] {
    return [...this.#entries].filter((entry) => entry.owner === owner && (id === undefined || entry.id === id));
  }

  #enter(entry: Entry): void {
    entry.leave?.();
    entry.leave = undefined;
    if (this.#vectorsAreSet || entry.chain === "ikbd") entry.leave = entry.enter();
  }
}
