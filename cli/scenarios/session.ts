import { dirname, resolve } from "node:path";
import { JOYSTICK } from "../../kernel/bus/ikbd/protocol.ts";
import { InputError } from "../../sdk/errors.ts";
import type { Point } from "../../sdk/gem/box.ts";
import { reportBombs } from "../../services/debug/bomb-report.ts";
import { attachNatFeats } from "../../services/natfeats.ts";
import { findText } from "../../services/screen-text.ts";
import { attempt } from "../../services/storage/host-calls.ts";
import { holds, realPath } from "../policy/policy.ts";
import { PlainText } from "../run/console-text.ts";
import { screenPicture } from "../run/recordings.ts";
import { finishWithProgram } from "../run/run.ts";
import { Status } from "../status.ts";
import type { TestMachine } from "../test-machine.ts";
import { CallCounter, checkFile, checkText, Failure, guestPath, quote } from "./checks.ts";
import { difference, differencePicture, type Picture, readPicture, writePicture } from "./pictures.ts";
import type { CallRule, Expectation, Step, Wait } from "./schema.ts";

export interface Surroundings {
  /** Where the scenario's relative paths start. */
  readonly folder: string;
  readonly update: boolean;
  /** Saves a picture that explains a failure. */
  keep(suffix: string, picture: Picture): void;
  /** Hears what Trapline has to say, such as a bomb's report. */
  note(text: string): void;
}

interface Program {
  readonly name: string;
  end?: { readonly status: number; readonly message?: string };
  statusChecked?: boolean;
}

/** In emulated seconds. Reading the screen is slow, so a wait that looks at it gives up sooner. */
const PATIENCE = { program: 60, screen: 10 } as const;
const LOOK_MS = { quick: 10, text: 100 } as const;
const SETTLE_MS = 100;
/** In frames: plugins hear of events in a batch at the end of each. */
const OBSERVERS_LAG = 2;

/** Carries out a scenario's steps on a machine. */
export class Session {
  readonly #counters = new Map<CallRule, CallCounter>();
  #program?: Program;
  /** How much of the console's text the waits have passed over. */
  #heard = 0;

  constructor(private readonly st: TestMachine, steps: readonly Step[], private readonly around: Surroundings) {
    const { machine, system } = st, errors = new PlainText();
    for (const step of steps) {
      const rule = "expect" in step && step.expect.call;
      if (rule) this.#counters.set(rule, new CallCounter(machine.events, rule));
    }
    machine.events.on("log", ({ text }) => around.note(text));
    reportBombs(system, around.note);
    attachNatFeats(machine, {
      writeError: (bytes) => st.output += errors.convert(bytes),
      exit: (status) => void ((this.#program ??= { name: "the program" }).end ??= { status: status & 0xff }),
    });
  }

  async take(step: Step): Promise<void> {
    const { st } = this;
    if ("run" in step) {
      this.#start(step.run, step.args);
      await this.#wait({ exit: true }, step.within);
    } else if ("start" in step) this.#start(step.start, step.args);
    else if ("type" in step) await st.type(step.type);
    else if ("press" in step) await st.views.press(step.press);
    else if ("point" in step) {
      await st.send({ type: "pointer", ...await this.#find(step.point), buttons: 0 });
      await st.wait(SETTLE_MS);
    } else if ("click" in step) await this.#click(step);
    else if ("joystick" in step) {
      const { port, frames } = step, state = step.joystick.reduce((bits, name) => bits | JOYSTICK[name], 0);
      await st.send({ type: "joystick", port, state });
      if (frames === undefined) return;
      await this.#frames(frames);
      await st.send({ type: "joystick", port, state: 0 });
    } else if ("wait" in step) await this.#wait(step.wait, step.within);
    else await this.#expect(step.expect);
  }

  /** A program that has failed fails the scenario, unless a step expected its status. */
  checkProgram(): void {
    if (this.#program?.end && !this.#program.statusChecked) this.#checkStatus(0);
  }

  picture(): Promise<Picture> {
    return screenPicture(this.st.machine, this.st.sandbox.views);
  }

  #start(name: string, args: readonly string[]): void {
    this.checkProgram();
    if (this.#program && !this.#program.end) {
      throw new InputError(`${this.#program.name} is still running; wait for its exit first`);
    }
    const program: Program = this.#program = { name };
    this.#heard = this.st.output.length;
    this.st.launch(this.st.sandbox.installed.has(name) ? name : guestPath(name), args)
      .then((end) => finishWithProgram(name, end, (status, message) => program.end ??= { status, message }))
      .catch(({ message }) => program.end ??= { status: Status.failure, message });
  }

  /** Whether it held within that many emulated seconds. */
  async #poll(isMet: () => unknown, seconds: number, everyMs: number = LOOK_MS.quick): Promise<boolean> {
    for (let waited = 0; !await isMet(); waited += everyMs) {
      if (waited >= seconds * 1000) return false;
      await this.st.wait(everyMs);
    }
    return true;
  }

  async #frames(count: number): Promise<void> {
    using cleanUp = new DisposableStack();
    let left = count;
    cleanUp.defer(this.st.machine.events.on("vbl", () => left--));
    await this.st.until(() => left <= 0, count);
  }

  async #see(text: string, seconds: number = PATIENCE.screen): Promise<void> {
    const { views, system } = this.st;
    const isThere = (): boolean => views.text().includes(text) || findText(system, text).length > 0;
    if (await this.#poll(isThere, seconds, LOOK_MS.text)) return;
    throw new Failure(`the screen does not say ${quote(text)} after ${seconds} s`);
  }

  async #find(place: string | readonly [number, number]): Promise<Point> {
    if (typeof place !== "string") return { x: place[0], y: place[1] };
    await this.#see(place);
    const { views, sandbox: { views: { scale } }, system } = this.st;
    const [part] = (["button", "menuitem", "checkbox", "radio", "option"] as const)
      .flatMap((role) => views.all(role, place));
    if (part) {
      const { x, y, width, height } = part.box;
      return { x: Math.floor((x + width / 2) / scale.x), y: Math.floor((y + height / 2) / scale.y) };
    }
    const [found] = findText(system, place);
    if (!found) throw new Failure(`a plugin's view says ${quote(place)}, but that is not a control's whole label`);
    return { x: found.x, y: found.y };
  }

  async #click({ click, button, double }: Extract<Step, { click: unknown }>): Promise<void> {
    const { x, y } = await this.#find(click);
    for (let left = double ? 2 : 1; left > 0; left--) await this.st.click(x, y, button);
  }

  async #wait({ console: said, text, screen, frames, exit }: Wait, within?: number): Promise<void> {
    const { st } = this, seconds = within ?? PATIENCE.program;
    if (said !== undefined) {
      if (!await this.#poll(() => st.output.includes(said, this.#heard), seconds)) {
        const since = quote(st.output.slice(this.#heard));
        throw new Failure(`the console does not say ${quote(said)} after ${seconds} s; it says ${since}`);
      }
      this.#heard = st.output.indexOf(said, this.#heard) + said.length;
    }
    if (text !== undefined) await this.#see(text, within);
    if (screen !== undefined) await this.#matchScreen(screen, within ?? PATIENCE.screen);
    if (frames !== undefined) await this.#frames(frames);
    if (exit && !await this.#poll(() => this.#started().end, seconds)) {
      throw new Failure(`${this.#started().name} has not ended after ${seconds} emulated seconds; see "within"`);
    }
  }

  async #expect({ status, output, log, file, call, screenshot }: Expectation): Promise<void> {
    const { st } = this;
    if (status !== undefined) {
      await this.#wait({ exit: true });
      this.#checkStatus(status);
    }
    if (output) checkText("the output", st.output, output);
    if (file) checkFile(st.station, file, this.around.folder);
    if (call) this.#counters.get(call)!.check();
    if (screenshot) await this.#matchScreen(screenshot, 0);
    if (!log) return;
    await this.#frames(OBSERVERS_LAG);
    checkText("the plugins' log", st.log.map((line) => `${line}\n`).join(""), log);
  }

  #started(): Program {
    if (!this.#program) throw new InputError("no program has been started");
    return this.#program;
  }

  #checkStatus(expected: number): void {
    const program = this.#started(), { status, message } = program.end!;
    program.statusChecked = true;
    if (status !== expected) {
      throw new Failure(message ?? `${program.name} ended with status ${status}, not ${expected}`);
    }
  }

  async #matchScreen(name: string, seconds: number): Promise<void> {
    const { folder, update, keep, note } = this.around, path = resolve(folder, name);
    const exists = attempt(() => Deno.statSync(path));
    if (!exists && !update) throw new Failure(`there is no picture ${name} yet; --update makes it`);
    const expected = exists && readPicture(path);
    if (await this.#poll(async () => expected && !difference(await this.picture(), expected), seconds)) return;
    const actual = await this.picture();
    if (update) {
      checkInside(folder, path);
      writePicture(path, actual);
      return note(`updated ${name}`);
    }
    keep("diff", differencePicture(actual, expected!));
    throw new Failure(`the screen is not as in ${name}: ${difference(actual, expected!)}`);
  }
}

/** A link could lead `--update` out of the scenario's folder. */
function checkInside(folder: string, path: string): void {
  let existing = path;
  while (!attempt(() => Deno.lstatSync(existing))) existing = dirname(existing);
  if (!holds(realPath(folder), realPath(existing))) {
    throw new InputError(`${path}: a link leads out of the scenario's folder`);
  }
}
