/** Prism Paint and TruePaint: any size, in up to eight planes with the VDI's palette, or in true colour. */
import { InputError } from "../errors.ts";
import { pixelValue } from "../raster/colors.ts";
import { SCREEN_FORMATS } from "../screen.ts";
import { type Format, type Picture, truePicture } from "./picture.ts";
import { Reader } from "./reader.ts";
import { isResolution, PALETTE_SIZE, pixelsOf, planeBytes, PLANES, registerOf } from "./screen.ts";

const MAGIC = [0x50, 0x4e, 0x54, 0x00];
const HEADER_BYTES = 128;
const DEPTHS = [1, 2, 4, 8, 16, 24];
const MOST_PLANES = 8;
const MOST_PIXELS = 2048 * 2048;
const FULL_INTENSITY = 1000;
const BLACK = 1;

/** The VDI's black has every plane set. Of 256 colours, the last takes the value that black has among sixteen. */
function valueOf(index: number, planes: number): number {
  if (planes < MOST_PLANES) return pixelValue(index, planes);
  if (index === BLACK) return 255;
  return index === 255 ? PALETTE_SIZE - 1 : index < PALETTE_SIZE ? pixelValue(index, PLANES.low) : index;
}

function colorsOf(intensities: readonly number[], planes: number): number[] {
  const colors = Array.from({ length: 1 << planes }, (_, value): number => value === 0 ? 0xffffff : 0);
  for (let index = 0; index < Math.min(colors.length, intensities.length / 3); index++) {
    colors[valueOf(index, planes)] = intensities.slice(3 * index, 3 * index + 3)
      .reduce((color, level) => color << 8 | Math.round(Math.min(level / FULL_INTENSITY, 1) * 255), 0);
  }
  return colors;
}

/** Five bits of red, six of green and five of blue. */
function highColor(word: number): number {
  const level = (shift: number, top: number): number => Math.round((word >> shift & top) * 255 / top);
  return level(11, 31) << 16 | level(5, 63) << 8 | level(0, 31);
}

export const PRISM: Format = {
  name: "Prism Paint",
  extensions: ["PNT", "TPI"],
  matches: (bytes) => MAGIC.every((byte, index) => bytes[index] === byte),
  decode(file: Uint8Array): Picture {
    if (!PRISM.matches(file)) throw new InputError('it does not begin with "PNT"');
    const [_version, colorCount, width, height, planes, packed] = new Reader(file, MAGIC.length).words(6);
    if (!DEPTHS.includes(planes)) throw new InputError(`it claims ${planes} bits for each pixel`);
    const lineBytes = planeBytes(width) * planes;
    if (width * height === 0 || planeBytes(width) * 8 * height > MOST_PIXELS) {
      throw new InputError(`it claims to be ${width} by ${height} pixels`);
    }
    const reader = new Reader(file, HEADER_BYTES);
    const intensities = reader.words(3 * colorCount);
    const bytes = packed ? reader.packedPlanes(width, height, planes) : reader.bytes(lineBytes * height);
    if (planes > MOST_PLANES) {
      return truePicture(width, height, (x, y) => {
        const at = y * lineBytes + x * planes / 8, word = bytes[at] << 8 | bytes[at + 1];
        return planes === 16 ? highColor(word) : word << 8 | bytes[at + 2];
      });
    }
    const colors = colorsOf(intensities, planes);
    const resolution = SCREEN_FORMATS.findIndex((it) =>
      it.width === width && it.height === height && it.planes === planes
    );
    const palette = Array.from({ length: PALETTE_SIZE }, (_, value) => registerOf(colors[value] ?? 0));
    const screen = isResolution(resolution) ? { resolution, palette, bytes } : undefined;
    return { width, height, pixels: pixelsOf(bytes, width, height, planes), colors, screen, cycles: [] };
  },
};
