import type { Link } from "../link.ts";

export interface Accessory {
  /** Its AES process's. */
  readonly id: number;
  readonly name: string;
  readonly path?: string;
  /** What it has registered for the Desk menu. */
  readonly menuTexts: readonly string[];
}

/** AES processes beside the application. A ROM's AES cannot add or end one, so there these throw. Needs `accessories`. */
export interface Accessories {
  list(): Accessory[];
  /** Does what choosing one of its `menuTexts` does. False if there is no such. */
  open(id: number, entry?: number): boolean;
  /** Starts a 68000 .ACC, or a plugin's launcher, and gives its id. It ends with this plugin. Also needs `programs`. */
  load(path: string): Promise<number>;
  /** Ends one that this plugin has loaded, and frees its windows, files and memory. */
  end(id: number): void;
}

export function accessories(link: Link): Accessories {
  return {
    list: () => link.ask("accessories.list", {}),
    open: (id, entry = 0) => link.ask("accessories.open", { id, entry }),
    load: (path) => link.request("accessories.load", { path }),
    end: (id) => link.ask("accessories.end", { id }),
  };
}
