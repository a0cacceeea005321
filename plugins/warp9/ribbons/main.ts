import type { Host } from "trapline/plugin";
import { drawPolyline } from "trapline/sdk/raster/lines.ts";
import type { SaverModule } from "trapline/sdk/screen-saver.ts";
import { Resolution, SCREEN_FORMATS, SCREEN_SIZE, screenCanvas } from "trapline/sdk/screen.ts";

// deno-fmt-ignore
const PALETTE = [
  0x000, 0x700, 0x730, 0x750, 0x770, 0x470, 0x070, 0x074, 0x077, 0x057, 0x037, 0x007, 0x407, 0x707, 0x705, 0x703,
];
const LINES = 45;
const FRAME_MS = 50;

/** Goes from 0 to 1 and back as `distance` grows. */
function bounced(distance: number): number {
  return Math.abs(distance % 2 - 1);
}

export default function activate(host: Host): void {
  let resolution = 0, time = 0, speeds: number[] = [];
  host.services.provide<SaverModule>({
    describe: () => ({ name: "Ribbons", author: "Trapline", resolutions: [Resolution.low, Resolution.medium] }),
    start({ screen }): void {
      resolution = screen.resolution;
      speeds = Array.from({ length: 4 }, () => 0.008 + 0.016 * Math.random());
    },
    step() {
      const bytes = new Uint8Array(SCREEN_SIZE), canvas = screenCanvas(bytes, resolution);
      const { width, height, planes } = SCREEN_FORMATS[resolution];
      time++;
      for (let line = time; line < time + LINES; line++) {
        const ends = speeds.map((speed, i) =>
          Math.round(bounced(i / 2 + speed * line) * ((i & 1 ? height : width) - 1))
        );
        drawPolyline(canvas, ends, 1 + Math.floor(line / 3) % ((1 << planes) - 1));
      }
      return { bytes, palette: PALETTE, wait: FRAME_MS };
    },
  });
}
