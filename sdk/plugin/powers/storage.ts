import type { Link } from "../link.ts";
import type { Json } from "../protocol.ts";
import { pack, unpack } from "../values.ts";

/** What a plugin keeps for itself, up to 8 MB: JSON, which may hold `Uint8Array`s. In `run` it lasts for the run. Needs `storage`. */
export interface Storage {
  get<Value>(key: string): Value | undefined;
  /** It is on disk when this returns. */
  set(key: string, value: unknown): void;
  delete(key: string): void;
  keys(): string[];
  /** Changes `host.settings`, now and for later starts. The user can edit them as a file. */
  saveSettings(changes: Readonly<Record<string, Json>>): void;
}

export function storage(link: Link): Storage {
  return {
    get<Value>(key: string): Value | undefined {
      const text = link.ask<string | undefined>("storage.get", { key });
      return text === undefined ? undefined : unpack(text);
    },
    set: (key, value) => link.ask("storage.set", { key, text: pack(value) }),
    delete: (key) => link.ask("storage.set", { key }),
    keys: () => link.ask("storage.keys", {}),
    saveSettings(changes): void {
      link.ask("storage.saveSettings", { changes });
      Object.assign(link.briefing.settings, changes);
    },
  };
}
