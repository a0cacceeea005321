import type { Host } from "trapline/plugin";
import { nameOf, stemOf } from "trapline/sdk/paths.ts";

export interface Held {
  readonly path: string;
  /** If not, it is in memory only while it is open. */
  resident: boolean;
  /** What it registered when it last ran. */
  titles: string[];
}

export interface Setup {
  sorted: boolean;
  /** In the order of loading. */
  held: Held[];
}

/** A line of the list: one of an accessory's menu entries. */
export interface Entry {
  readonly held: Held;
  readonly index: number;
  readonly title: string;
}

/** The accessories that MultiDesk holds. */
export class Holder implements Setup {
  sorted = false;
  held: Held[] = [];
  readonly watchers: Set<() => unknown> = new Set();

  readonly #loading = new Map<Held, Promise<number>>();

  constructor(private readonly accessories: Host["accessories"]) {
    accessories.onChange(() => this.#notice());
  }

  /** In the order of loading. One that has registered nothing goes by its file's name. */
  get entries(): Entry[] {
    return this.held.flatMap((held) =>
      (held.titles.length > 0 ? held.titles : [stemOf(held.path)]).map((title, index) => ({ held, index, title }))
    );
  }

  find(path: string): Held | undefined {
    return this.held.find((held) => held.path === path);
  }

  /** Throws, and changes nothing, if it cannot be loaded or one of its name is there already. */
  async add(held: Held): Promise<Held> {
    const name = nameOf(held.path);
    if ([...this.held, ...this.accessories.list()].some(({ path }) => path && stemOf(path) === stemOf(name))) {
      throw new Error(`${name} is loaded already`);
    }
    this.held = [...this.held, held];
    if (held.resident) await this.#start(held).catch((error) => (this.remove(held), Promise.reject(error)));
    this.#notice();
    return held;
  }

  remove(...gone: readonly Held[]): void {
    for (const held of gone) this.#stop(held);
    this.held = this.held.filter((held) => !gone.includes(held));
    this.#notice();
  }

  async setResident(held: Held, resident: boolean): Promise<void> {
    if (resident) await this.#start(held);
    else this.#stop(held);
    held.resident = resident;
    this.#notice();
  }

  /** Resolves when it has closed again. One that is not in memory, also after a bomb, is loaded first. */
  async open({ held, index }: Entry): Promise<void> {
    const id = await this.#start(held), opened = this.accessories.open(id, index);
    await this.accessories.closed(id);
    if (!held.resident) this.#stop(held);
    if (!opened) throw new Error(`${nameOf(held.path)} has no menu entry, so it cannot be opened`);
  }

  #running(held: Held): ReturnType<Host["accessories"]["list"]>[number] | undefined {
    return this.accessories.list().find(({ hidden, path }) => hidden && path === held.path);
  }

  async #start(held: Held): Promise<number> {
    const underWay = this.#loading.get(held) ?? this.#running(held)?.id;
    if (underWay !== undefined) return underWay;
    const loading = this.accessories.load(held.path, { hidden: true });
    this.#loading.set(held, loading);
    const id = await loading.finally(() => this.#loading.delete(held));
    if (!this.held.includes(held)) this.#stop(held);
    return id;
  }

  #stop(held: Held): void {
    const running = !this.#loading.has(held) && this.#running(held);
    if (running) this.accessories.end(running.id);
  }

  #notice(): void {
    for (const { hidden, path = "", menuTexts } of this.accessories.list()) {
      const held = hidden && menuTexts.length > 0 && this.find(path);
      if (held) held.titles = menuTexts.map((text) => text.trim());
    }
    for (const watcher of this.watchers) watcher();
  }
}
