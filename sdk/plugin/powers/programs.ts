import type { Link } from "../link.ts";

export interface RunOptions {
  /** Passed on the command line, and by ARGV. */
  readonly args?: readonly string[];
  /** Passed as it is, in the place of `args`. */
  readonly commandLine?: string;
  /** Where it starts; its own folder by default. */
  readonly folder?: string;
}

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
  /** How many bytes beyond their BSS are cleared for programs that have no fast-load flag. Needs `loader`. */
  clearHeap(size: number | "all"): void;
  /** Needs `reset`. */
  reset(kind: "warm" | "cold"): void;
}

export function programs(link: Link): Programs {
  return {
    run: (path, options) => link.request("programs.run", { path, ...options }),
    running: () => link.ask("programs.running", {}),
    clearHeap: (size) => link.ask("programs.clearHeap", size === "all" ? {} : { size }),
    reset: (kind) => link.ask("programs.reset", { cold: kind === "cold" }),
  };
}
