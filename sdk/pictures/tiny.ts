/** Tiny: the screen's words, taken down its columns and run-length coded, with the controls apart from the data. */
import { InputError } from "../errors.ts";
import type { ScreenContents } from "../plugin/powers/screen.ts";
import { SCREEN_SIZE } from "../screen.ts";
import { type Cycle, type Format, type Picture, pictureOfScreen } from "./picture.ts";
import { attempt, Reader } from "./reader.ts";
import { isResolution } from "./screen.ts";

/** Added to the resolution when a colour cycle follows. */
const HAS_CYCLE = 3;
const Control = { longRepeat: 0, longCopy: 1 } as const;
/** Whatever the resolution, the screen is 200 rows of 80 words, and every fourth column is in one set. */
const [ROWS, COLUMNS, SETS] = [200, 80, 4];

function readCycle(reader: Reader): Cycle[] {
  const [limits, speed, _duration] = [reader.byte(), reader.signedByte(), reader.word()];
  if (speed === 0) return [];
  return [{ first: limits >> 4, last: limits & 15, direction: speed < 0 ? -1 : 1, delay: Math.abs(speed) }];
}

function expand(controls: Reader, data: Reader): Uint8Array {
  const screen = new DataView(new ArrayBuffer(SCREEN_SIZE));
  for (let done = 0; done < ROWS * COLUMNS;) {
    const control = controls.signedByte();
    const count = control === Control.longRepeat || control === Control.longCopy ? controls.word() : Math.abs(control);
    const repeated = control < 0 || control === Control.longCopy ? undefined : data.word();
    for (const end = Math.min(done + count, ROWS * COLUMNS); done < end; done++) {
      const strip = Math.floor(done / ROWS) * SETS;
      const column = strip % COLUMNS + Math.floor(strip / COLUMNS);
      screen.setUint16(2 * (done % ROWS * COLUMNS + column), repeated ?? data.word());
    }
  }
  return new Uint8Array(screen.buffer);
}

function read(file: Uint8Array): { screen: ScreenContents; cycles: Cycle[]; spareControls: number } {
  const reader = new Reader(file);
  const mode = reader.byte();
  const resolution = mode < HAS_CYCLE ? mode : mode - HAS_CYCLE;
  if (!isResolution(resolution)) throw new InputError("it names no resolution of the ST's");
  const cycles = mode < HAS_CYCLE ? [] : readCycle(reader);
  const palette = reader.palette();
  const [controlBytes, _dataWords] = reader.words(2);
  const controls = new Reader(reader.bytes(controlBytes));
  return { screen: { resolution, palette, bytes: expand(controls, reader) }, cycles, spareControls: controls.left };
}

export const TINY: Format = {
  name: "Tiny",
  extensions: ["TNY", "TN1", "TN2", "TN3"],
  // It has no mark of its own, but by chance the controls hardly ever end where the screen does. Many files go one
  // word further.
  matches: (bytes) => (attempt(() => read(bytes))?.spareControls ?? Infinity) <= 1,
  decode(file: Uint8Array): Picture {
    const { screen, cycles } = read(file);
    return pictureOfScreen(screen, cycles);
  },
};
