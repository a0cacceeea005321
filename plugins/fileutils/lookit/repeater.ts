import { Shift } from "trapline/plugin";
import type { Session } from "./session.ts";

const FIRST_DELAY_MS = 300;
const PERIOD_MS = { normal: 8, medium: 25, slow: 50 } as const;
const WITH_MOUSE_MS = { Control: 200, Alternate: 4 } as const;

/** Repeats a movement while a key or a button is held, at LookIt!'s own rate. */
export class Repeater {
  /** The bits of `Shift`, as last heard. */
  shift = 0;
  /** A key's name, or "mouse". */
  cause?: string;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly session: Session) {}

  /** Moves at once, too. */
  start(cause: string, move: () => unknown): void {
    const again = (): void => {
      if (this.session.isIdle) this.session.do(move);
      this.#timer = setTimeout(again, this.#period);
    };
    this.stop();
    this.cause = cause;
    this.session.do(move);
    this.#timer = setTimeout(again, FIRST_DELAY_MS);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.cause = undefined;
  }

  get #period(): number {
    const held = (["Alternate", "Control"] as const).find((key) => this.cause === "mouse" && this.shift & Shift[key]);
    return held ? WITH_MOUSE_MS[held] : PERIOD_MS[this.session.options.scrollRate];
  }
}
