import type { Link } from "../link.ts";

/** VDI output, console output, and input at the two ports. */
export const ACTIVITY_SOURCES = ["vdi", "console", "serial", "midi"] as const;
export type ActivitySource = typeof ACTIVITY_SOURCES[number];

/** When the machine was last busy, with no message to the plugin and nothing of what it did. Needs `activity`. */
export interface Activity {
  /** Replaces the last choice. The watch on the VDI goes to the front of its chain. */
  watch(sources: readonly ActivitySource[]): void;
  /** Emulated milliseconds since one of them was active, or else since the machine was switched on. */
  quietFor(): number;
}

export function activity(link: Link): Activity {
  return {
    watch: (sources) => link.ask("activity.watch", { sources }),
    quietFor: () => link.ask("activity.quietFor", {}),
  };
}
