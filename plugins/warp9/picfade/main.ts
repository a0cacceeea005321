/** PICFADE: the desktop picture, or else the screen, dissolves into darkness and comes back. */
import type { Host } from "trapline/plugin";
import type { SaverModule } from "trapline/sdk/screen-saver.ts";
import { Resolution, SCREEN_FORMATS, SCREEN_SIZE } from "trapline/sdk/screen.ts";

/** The order in which the pixels of a four by four cell go dark. */
const DITHER = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
const LEVELS = 16;
const STEP_MS: Readonly<Record<string, number>> = { Slow: 250, Fast: 60 };
const PAUSE_MS = 3000;

function brightness(color: number): number {
  return (color >> 8 & 7) + (color >> 4 & 7) + (color & 7);
}

/** The pixel value that is darkest in a palette. In ST high, the lowest bit of colour 0 says that 1 is black. */
function darkest(resolution: number, palette: readonly number[]): number {
  if (resolution === Resolution.high) return palette[0] & 1;
  const levels = palette.slice(0, 1 << SCREEN_FORMATS[resolution].planes).map(brightness);
  return levels.indexOf(Math.min(...levels));
}

/** The picture with `level` sixteenths of its pixels set to `dark`. */
function dissolved(picture: Uint8Array, resolution: number, level: number, dark: number): Uint8Array {
  const { height, planes } = SCREEN_FORMATS[resolution], lineBytes = SCREEN_SIZE / height;
  const masks = DITHER.map((row) => row.reduce((mask, rank, x) => rank < level ? mask | 0x88 >> x : mask, 0));
  return picture.map((byte, i) => {
    const mask = masks[Math.floor(i / lineBytes) & 3], plane = (i >> 1) % planes;
    return dark >> plane & 1 ? byte | mask : byte & ~mask;
  });
}

export default function activate(host: Host): void {
  let step: SaverModule["step"];
  host.services.provide<SaverModule>({
    describe: () => ({
      name: "PicFade",
      author: "Trapline",
      resolutions: Object.values(Resolution),
      options: { Speed: Object.keys(STEP_MS) },
    }),
    start({ screen, picture = screen, choices }): void {
      const { bytes, palette, resolution } = picture, dark = darkest(resolution, palette);
      let phase = 0;
      step = () => {
        phase = (phase + 1) % (2 * LEVELS);
        const level = LEVELS - Math.abs(LEVELS - phase);
        const wait = phase % LEVELS === 0 ? PAUSE_MS : STEP_MS[choices.Speed];
        return { bytes: dissolved(bytes, resolution, level, dark), palette, wait };
      };
    },
    step: () => step(),
  });
}
