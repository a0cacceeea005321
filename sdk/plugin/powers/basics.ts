import type { Link } from "../link.ts";
import { covers, type Json } from "../protocol.ts";

/** What every plugin has, with no permission. */
export interface Basics {
  /** The name in its manifest. */
  readonly name: string;
  /** The manifest's `settings`, overlaid with the user's. */
  readonly settings: Readonly<Record<string, Json>>;
  /** Writes to the plugin's log, and to stderr when headless. `console.log` does the same. */
  log(text: string): void;
  /** The user may grant less than the manifest asks for. A power that is not granted throws a `PermissionError`. */
  granted(permission: string): boolean;
  /** Resolves after this much emulated time. Long work awaits `sleep(0)` now and then, to let the machine run. */
  sleep(milliseconds: number): Promise<void>;
  /** Called when the plugin is unloaded in good order. The machine does not run again, so nothing can be awaited. */
  onStop(listener: () => void): void;
}

export function basics(link: Link): Basics {
  const { name, settings, grants } = link.briefing;
  const stopListeners: (() => void)[] = [];
  link.on("plugin.stop", () => stopListeners.forEach((listener) => listener()));
  return {
    name,
    settings,
    log: (text) => link.tell("plugin.log", { text: String(text) }),
    granted: (permission) => covers(grants, permission),
    sleep: (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds)),
    onStop: (listener) => void stopListeners.push(listener),
  };
}
