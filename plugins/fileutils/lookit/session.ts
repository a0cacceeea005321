import { type Host, PermissionError, TosError } from "trapline/plugin";
import { InputError } from "trapline/sdk/errors.ts";
import { alert } from "trapline/views";
import type { Mode } from "./model/document.ts";
import { type Entry, FileList } from "./model/file-list.ts";
import { type Config, defaultConfig, type Options } from "./model/options.ts";
import { Viewer } from "./viewer.ts";

/** About this many bytes are looked at before the machine gets a turn. */
const EFFORT_IN_A_TURN = 1 << 20;

/** Unwinds work that the user has stopped. */
class Stopped extends InputError {}

export function isUsersProblem(error: unknown): error is Error {
  return error instanceof InputError || error instanceof TosError || error instanceof PermissionError;
}

/** One run of LookIt!: its files and options, and the queue in which its commands take turns. */
export class Session {
  config: Config = defaultConfig();
  readonly activeQuery: Record<Mode, number> = { text: 0, binary: 0 };
  readonly list: FileList;
  /** The file last viewed. */
  current?: Entry;
  /** There is one while the View screen shows. */
  viewer?: Viewer;
  swapsColors = false;
  /** What the printing box says. */
  printing?: string;
  /** Whether work has gone on for long enough to show that, and to be stopped. */
  isWorking = false;
  redraw = (): void => {};

  readonly #end = Promise.withResolvers<void>();
  #queue = Promise.resolve();
  #waiting = 0;
  #effort = 0;
  #stopping = false;
  #hasQuit = false;

  /** `folder` is where the file selector opens next. */
  constructor(readonly host: Host, public folder: string) {
    this.list = new FileList(host.files, (effort) => this.pace(effort));
  }

  get options(): Options {
    return this.config.options;
  }

  get ended(): Promise<void> {
    return this.#end.promise;
  }

  get isIdle(): boolean {
    return this.#waiting === 0;
  }

  get isMono(): boolean {
    return this.host.tos.info().monitor === "mono";
  }

  /** Runs a command when those before it are done, and then brings the screen up to date. */
  do(command: () => unknown): void {
    this.#waiting++;
    this.#queue = this.#queue.then(async () => {
      if (!this.#hasQuit) await this.#attempt(command);
      if (!this.#hasQuit) await this.#attempt(() => this.viewer?.refresh());
      this.#waiting--;
      this.redraw();
    });
  }

  async pace(effort: number = EFFORT_IN_A_TURN): Promise<void> {
    this.#effort += effort;
    if (this.#effort < EFFORT_IN_A_TURN) return;
    this.#effort = 0;
    this.isWorking = true;
    this.redraw();
    await this.host.sleep(0);
    if (this.#stopping || this.#hasQuit) throw new Stopped("Stopped");
  }

  stopWork(): void {
    this.#stopping = this.isWorking;
  }

  /** Lets a write that is under way finish. */
  quit(): void {
    this.#hasQuit = true;
    this.viewer?.close();
    this.#queue.then(this.#end.resolve);
  }

  async view(entry: Entry): Promise<void> {
    this.leaveViewer();
    this.current = undefined;
    this.viewer = new Viewer(this, entry, await this.list.load(entry));
    this.current = entry;
  }

  leaveViewer(): void {
    this.viewer?.close();
    this.viewer = undefined;
  }

  bell(): void {
    if (this.host.granted("sound")) this.host.sound.bell();
  }

  async #attempt(work: () => unknown): Promise<void> {
    this.#effort = 0;
    const error = await Promise.try(work).then(() => undefined, (error) => error);
    this.isWorking = this.#stopping = false;
    if (!error || error instanceof Stopped) return;
    if (!isUsersProblem(error)) throw error;
    if (error instanceof TosError && this.viewer) {
      // What memory holds of the file can no longer be trusted.
      this.viewer.entry.unload();
      this.current = undefined;
      this.leaveViewer();
    }
    this.redraw();
    await alert(`${error.message}.`, ["OK"], { title: "LookIt!", icon: "stop" });
  }
}
