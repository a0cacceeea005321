import type { Link } from "../link.ts";

export interface RunOptions {
  /** Passed on the command line, and by ARGV. */
  readonly args?: readonly string[];
  /** Passed as it is, in the place of `args`. */
  readonly commandLine?: string;
  /** Where it starts; its own folder by default. */
  readonly folder?: string;
  /** Whether it gets the desk and the mouse, or a cleared console with a cursor. By default its extension decides. */
  readonly graphic?: boolean;
}

/** Who gets the next key. "busy" is the boot, or a desktop that is in a dialog or a menu; "none" has no desktop to show. */
export type Front = "view" | "accessory" | "program" | "desktop" | "busy" | "none";

export type RunResult =
  | { readonly kind: "exit"; readonly status: number }
  | { readonly kind: "bomb"; readonly exception: number }
  | { readonly kind: "reset" };

export interface Programs {
  /**
   * Runs a program to its end: as a child of the plugin's launcher while one runs, else as soon as the shell is free.
   * A `TosError` if it cannot be started. Needs `programs`, as `running` does.
   */
  run(path: string, options?: RunOptions): Promise<RunResult>;
  /** The path of the program in front; none at the desktop. */
  running(): string | undefined;
  /** Needs no permission. Under a ROM, an accessory is known to be in front only while it shows a dialog. */
  front(): Front;
  /** How many bytes beyond their BSS are cleared for programs that have no fast-load flag. Needs `loader`. */
  clearHeap(size: number | "all"): void;
  /** Ends `trapline run` with this status; from `onStop`, replaces a status of 0. Elsewhere it does nothing. Needs `exit`. */
  endRun(status: number): void;
  /** Needs `reset`. */
  reset(kind: "warm" | "cold"): void;
}

export function programs(link: Link): Programs {
  return {
    run: (path, options) => link.request("programs.run", { path, ...options }),
    running: () => link.ask("programs.running", {}),
    front: () => link.ask("programs.front", {}),
    clearHeap: (size) => link.ask("programs.clearHeap", size === "all" ? {} : { size }),
    endRun: (status) => link.ask("programs.endRun", { status }),
    reset: (kind) => link.ask("programs.reset", { cold: kind === "cold" }),
  };
}
