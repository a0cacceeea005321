import type { Hook, Stub } from "../../kernel/chains.ts";
import type { Unsubscribe } from "../../kernel/events.ts";
import type { System } from "../system.ts";

/** A place in some chain. */
export interface Placing {
  /** "ikbd" and "host" do not lie in the guest's vectors, so no reset disturbs them. */
  readonly chain: "aes" | "guest" | "ikbd" | "host";
  /** Goes to the front of the chain, and gives the way out. */
  enter(): Unsubscribe;
}

interface Entry extends Placing {
  readonly owner: string;
  readonly id: number;
  leave?: Unsubscribe;
}

/** The ids of the hooks that powers link on a plugin's behalf. Its own are positive. */
export const HostLink = {
  vdi: -1,
  bios: -2,
  gemdos: -3,
  activity: -4,
  printer: -5,
  dumpStatus: -6,
  dumpOutput: -7,
} as const;

const MOST_PER_PLUGIN = 200;

function isInGuest({ chain }: Placing): boolean {
  return chain === "aes" || chain === "guest";
}

/** Every plugin's places in chains, in the order of their making, which is restored when the vectors are set anew. */
export class Links {
  readonly #system: System;
  readonly #entries = new Set<Entry>();
  #vectorsAreSet = false;

  constructor(system: System, cleanUp: DisposableStack) {
    this.#system = system;

    cleanUp.defer(system.machine.events.on("reset", () => {
      this.#vectorsAreSet = false;
      for (const entry of this.#entries) if (isInGuest(entry)) entry.leave = undefined;
    }));
    cleanUp.defer(system.vectorsReady.add((which) => {
      this.#vectorsAreSet = true;
      for (const entry of this.#entries) {
        if (which === "all" ? isInGuest(entry) : entry.chain === which) this.#enter(entry);
      }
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
      chain: hook.filter?.kind.vector === "aes" ? "aes" : "guest",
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

  /** Whose hooks the IKBD chain holds, front first. */
  get ikbd(): string[] {
    return [...this.#entries].filter(({ chain }) => chain === "ikbd").reverse().map(({ owner }) => owner);
  }

  #of(owner: string, id?: number): Entry[] {
    return [...this.#entries].filter((entry) => entry.owner === owner && (id === undefined || entry.id === id));
  }

  #enter(entry: Entry): void {
    entry.leave?.();
    entry.leave = undefined;
    if (this.#vectorsAreSet || !isInGuest(entry)) entry.leave = entry.enter();
  }
}
