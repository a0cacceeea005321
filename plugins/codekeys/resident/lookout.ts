import type { Host } from "trapline/plugin";
import { nameOf, stemOf } from "trapline/sdk/paths.ts";
import type { WaitStep } from "../macros.ts";

const MOST_REMEMBERED = 256;

/** Knows whether what a macro waits for has come. */
export class Lookout {
  /** Paths, by basepage. */
  readonly #running = new Map<number, string>();
  /** What has started and ended since the macro began, and no wait has used up. */
  #news: Record<"program" | "exit", string[]> = { program: [], exit: [] };

  constructor(private readonly host: Host) {
    host.on("start", ({ basepage, path }) => {
      this.#running.set(basepage, path);
      this.#note("program", path);
    });
    host.on("exit", ({ basepage, path }) => {
      this.#running.delete(basepage);
      this.#note("exit", path);
    });
  }

  forget(): void {
    this.#news = { program: [], exit: [] };
  }

  sees({ for: subject, text }: WaitStep): boolean {
    if (subject === "text") return this.host.screen.shows(text);
    const isNamed = (path: string): boolean => [path, nameOf(path), stemOf(path)].includes(text.toUpperCase());
    const news = this.#news[subject], used = news.splice(0, news.findIndex(isNamed) + 1);
    return used.length > 0 || subject === "program" && this.#running.values().some(isNamed);
  }

  #note(subject: "program" | "exit", path: string): void {
    this.#news[subject] = [...this.#news[subject], path].slice(-MOST_REMEMBERED);
  }
}
