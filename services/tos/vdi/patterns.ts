/** The built-in fills. The drawings are Trapline's own; the subjects and their order are those that programs expect. */
import { PATTERN_ROWS } from "../../../sdk/raster/fill.ts";

export const Interior = { hollow: 0, solid: 1, pattern: 2, hatch: 3, user: 4 } as const;
export const PATTERN_COUNT = 24;
export const HATCH_COUNT = 12;

type Drawing = (x: number, y: number) => boolean;

/** The order in which the pixels of a four by four cell darken. */
const DITHER = [[8, 0, 10, 2], [12, 4, 14, 6], [11, 3, 9, 1], [15, 7, 13, 5]].map((row, y) =>
  y & 1 ? [row[1], row[0], row[3], row[2]] : row
);

const grey = (eighths: number): Drawing => (x, y) => DITHER[y & 3][x & 3] < 2 * eighths;
/** Eight by eight pixels, a byte in hexadecimal for each row. */
const tile = (hex: string): Drawing => (x, y) => (parseInt(hex.substr(2 * (y & 7), 2), 16) << (x & 7) & 0x80) !== 0;

function hatches(gap: number): Drawing[] {
  const on = (value: number): boolean => (value & gap - 1) === 0;
  return [
    (x, y) => on(x + y + 1),
    (x, y) => on(x + y + 1) || on(x + y + 2),
    (x, y) => on(x + y + 1) || on(x - y),
    (x) => on(x),
    (_, y) => on(y),
    (x, y) => on(x) || on(y),
  ];
}

const USER_DEFAULT: Drawing = (x, y) => [3, 6].includes(Math.abs(x - 7) + Math.abs(y - 7));

const DRAWINGS: readonly Drawing[] = [
  () => false,
  () => true,
  ...[1, 2, 3, 4, 5, 6, 7, 8].map(grey),
  tile("ff404040ff040404"), // bricks
  tile("0102040818244281"), // slanted bricks
  tile("0000502000000502"), // grass
  tile("2070f8200207af02"), // trees
  tile("c0000c00c0000c00"), // dashes
  tile("7788888877111111"), // cobbles
  tile("8004200108400210"), // sand
  tile("e8444722178844e2"), // weave
  tile("8142241818244281"), // quilt
  tile("1010aa1010001000"), // crosses
  tile("3c42b1a181c37e3c"), // balls
  tile("808041221c080808"), // scales
  tile("0304081060808080"), // slanted scales
  tile("f0f0f0f00f0f0f0f"), // chequers
  tile("10387cfe7c381000"), // diamonds
  tile("8850220588502205"), // herringbone
  ...hatches(8),
  ...hatches(16),
  USER_DEFAULT,
];

/** Every fill, as sixteen words each. */
export function patternWords(): number[] {
  const words = new Array<number>(DRAWINGS.length * PATTERN_ROWS).fill(0);
  DRAWINGS.forEach((drawing, index) => {
    for (let y = 0; y < PATTERN_ROWS; y++) {
      for (let x = 0; x < 16; x++) if (drawing(x, y)) words[index * PATTERN_ROWS + y] |= 0x8000 >> x;
    }
  });
  return words;
}

/** How many bytes into those words a fill starts. For `Interior.user` it is the one that a workstation starts with. */
export function patternOffset(interior: number, style: number): number {
  const pattern = Math.min(style, PATTERN_COUNT), hatch = Math.min(style, HATCH_COUNT);
  const index = [0, 1, 1 + pattern, 1 + PATTERN_COUNT + hatch, DRAWINGS.length - 1][interior];
  return 2 * PATTERN_ROWS * index;
}
