import { Chip, type Timebase } from "./chip.ts";

/** The 68000 interrupt levels that an ST uses. */
export const LEVEL = { hbl: 2, vbl: 4, mfp: 6 } as const;

/** The priority encoder in the GLUE chip: holds each request until it is withdrawn, and shows the CPU the highest. */
export class Interrupts extends Chip<{ requests: number }> {
  readonly #setLevel: (level: number) => void;

  constructor(time: Timebase, setLevel: (level: number) => void) {
    super(time, { requests: 0 });
    this.#setLevel = setLevel;
  }

  request(level: number, active: boolean): void {
    const before = this.state.requests;
    const requests = active ? before | 1 << level : before & ~(1 << level);
    if (requests === before) return;
    this.state.requests = requests;
    this.connect();
  }

  /** Makes the CPU's pins follow the requests. */
  connect(): void {
    this.#setLevel(31 - Math.clz32(this.state.requests | 1));
  }
}
