import type { Host } from "trapline/plugin";
import { fillRectangle, SOLID } from "trapline/sdk/raster/fill.ts";
import type { SaverModule } from "trapline/sdk/screen-saver.ts";
import { Resolution, SCREEN_FORMATS, SCREEN_SIZE, screenCanvas } from "trapline/sdk/screen.ts";

/** Black, then white. In ST high, a black colour 0 inverts the screen. */
const PALETTE = [0x000, ...new Array(15).fill(0x777)];
const COUNTS: Readonly<Record<string, number>> = { Many: 160, Few: 40 };
const FRAME_MS = 50;
const SPEED = 0.012;
/** A star that is nearer than this is drawn larger. */
const NEAR = 0.3;

export default function activate(host: Host): void {
  const newStar = (z: number) => ({ x: Math.random() - 0.5, y: Math.random() - 0.5, z });
  let stars: { x: number; y: number; z: number }[] = [], resolution = 0;
  host.services.provide<SaverModule>({
    describe: () => ({
      name: "Stars",
      author: "Trapline",
      resolutions: Object.values(Resolution),
      options: { Stars: Object.keys(COUNTS) },
    }),
    start({ screen, choices }): void {
      resolution = screen.resolution;
      stars = Array.from({ length: COUNTS[choices.Stars] }, () => newStar(Math.random()));
    },
    step() {
      const bytes = new Uint8Array(SCREEN_SIZE), canvas = screenCanvas(bytes, resolution);
      const { width, height } = SCREEN_FORMATS[resolution];
      stars = stars.map((star) => star.z > 2 * SPEED ? { ...star, z: star.z - SPEED } : newStar(1));
      for (const { x, y, z } of stars) {
        const left = Math.round(width * (1 + x / z) / 2), top = Math.round(height * (1 + y / z) / 2);
        const size = z < NEAR ? 1 : 0;
        fillRectangle(canvas, { left, top, right: left + size, bottom: top + size }, { color: 1, pattern: SOLID });
      }
      return { bytes, palette: PALETTE, wait: FRAME_MS };
    },
  });
}
