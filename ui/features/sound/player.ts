import { PsgSynthesizer } from "../../../kernel/bus/psg-synthesizer.ts";
import { CYCLES_PER_SECOND, millisecondsToCycles } from "../../../kernel/clock.ts";
import type { Batch } from "./batch.ts";

/** The sound runs this far behind the machine, so that each batch is here before its time. */
const DELAY = millisecondsToCycles(70);
const DELAY_RANGE = { least: millisecondsToCycles(15), most: millisecondsToCycles(200) } as const;
const SILENCE_BEFORE_REST = millisecondsToCycles(3000);
const INAUDIBLE = 1e-4;
const VOLUME_REGISTERS = [8, 9, 10];

/** Plays batches on the sound card's clock, and jumps when that has drifted too far from the machine's. */
export class Player {
  #synthesizer: PsgSynthesizer;
  readonly #registers = new Uint8Array(16);
  #lastBatch = 0;
  #resting = true;

  constructor(private readonly sampleRate: number) {
    this.#synthesizer = new PsgSynthesizer(sampleRate, CYCLES_PER_SECOND);
  }

  /** Whether all three channels have been off for a while. */
  get resting(): boolean {
    return this.#resting;
  }

  add({ fresh, now, writes }: Batch): void {
    if (fresh) this.#synthesizer = new PsgSynthesizer(this.sampleRate, CYCLES_PER_SECOND);
    const synthesizer = this.#synthesizer;
    const delay = now - synthesizer.cycle;
    if (this.#resting || delay < DELAY_RANGE.least || delay > DELAY_RANGE.most) synthesizer.cycle = now - DELAY;
    for (let index = 0; index < writes.length; index += 3) {
      synthesizer.write(writes[index], writes[index + 1], writes[index + 2]);
      this.#registers[writes[index + 1]] = writes[index + 2];
    }
    this.#lastBatch = now;
    this.#resting = false;
  }

  /** `samples` come in as silence. */
  render(samples: Float32Array): void {
    this.#synthesizer.render(samples);
    this.#resting = this.#synthesizer.cycle - this.#lastBatch > SILENCE_BEFORE_REST &&
      Math.abs(samples[0]) < INAUDIBLE && VOLUME_REGISTERS.every((register) => this.#registers[register] === 0);
  }
}
