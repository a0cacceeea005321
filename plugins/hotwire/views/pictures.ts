import { Shift } from "trapline/plugin";
import type { Image } from "trapline/views";

const ICON_WIDTH = 12;
const ICON_ZOOM = 2;
const ICON_NAMES = ["Load", "Save", "Print", "Move", "Zap", "Clear", "Run", "Info", "MultiDesk", "Exit"] as const;
export type IconName = typeof ICON_NAMES[number];

/** In the order of their names, five to a band. */
const SHEET = [
  [
    ".....##..... ....####.... ...######... .....##..... .##......##.",
    "....####.... ....####.... ...#....#... ....####.... .###....###.",
    "...######... ....####.... ...#....#... ..#..##..#.. ..###..###..",
    "..########.. ..########.. ############ .##..##..##. ...######...",
    "....####.... ...######... #........#.# ############ ....####....",
    "....####.... ....####.... #..######..# .##..##..##. ...######...",
    "#...####...# #....##....# ####....#### ..#..##..#.. ..###..###..",
    "#..........# #..........# ...#....#... ....####.... .###....###.",
    "############ ############ ...######... .....##..... .##......##.",
  ],
  [
    "....####.... ...##....... .....##..... ....######## ######......",
    ".##########. ...####..... .....##..... ....#......# #.......#...",
    "............ ...######... ............ ########...# #.......##..",
    "..########.. ...########. ....###..... ########...# #..########.",
    "..#.#..#.#.. ...######### .....##..... #......#...# #..#########",
    "..#.#..#.#.. ...########. .....##..... #......##### #..########.",
    "..#.#..#.#.. ...######... .....##..... #......#.... #.......##..",
    "..#.#..#.#.. ...####..... .....##..... #......#.... #.......#...",
    "..########.. ...##....... ...######... ########.... ######......",
  ],
];

function draw(width: number, height: number, isInk: (x: number, y: number) => boolean): Image {
  const pixels = Uint8Array.from(
    { length: width * height },
    (_, at) => Number(isInk(at % width, Math.floor(at / width))),
  );
  return { width, height, pixels };
}

export const ICONS = Object.fromEntries(
  SHEET.flatMap((band) => band[0].split(" ").map((_, column) => band.map((line) => line.split(" ")[column])))
    .map((lines, index) => [
      ICON_NAMES[index],
      draw(
        ICON_WIDTH * ICON_ZOOM,
        lines.length * ICON_ZOOM,
        (x, y) => lines[Math.floor(y / ICON_ZOOM)][Math.floor(x / ICON_ZOOM)] === "#",
      ),
    ]),
) as Readonly<Record<IconName, Image>>;

const KEY = { width: 8, height: 4 } as const;
/** As they lie on the keyboard. */
const KEY_PLACES = [
  { bit: Shift.Control, left: 2, top: 0 },
  { bit: Shift.LeftShift, left: 2, top: 5 },
  { bit: Shift.RightShift, left: 12, top: 5 },
  { bit: Shift.Alternate, left: 2, top: 10 },
];

/** Four small boxes, which are solid for the modifiers that a hot key needs. */
export function modifierBoxes(modifiers: number): Image {
  return draw(20, 14, (x, y) =>
    KEY_PLACES.some(({ bit, left, top }) => {
      const depth = Math.min(x - left, left + KEY.width - 1 - x, y - top, top + KEY.height - 1 - y);
      return depth === 0 || depth > 0 && (modifiers & bit) !== 0;
    }));
}
