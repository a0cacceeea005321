import type { ActivitySource } from "trapline/plugin";

export const DESKTOPS = ["Normal", "Fill", "Picture"] as const;
export const CORNERS = ["Top left", "Top right", "Bottom left", "Bottom right"] as const;
export type Corner = typeof CORNERS[number];
export const TABLE_COLUMNS = 10;
export const TABLE_COUNT = 4;
/** Table values and the saver's minutes have two digits. */
export const LARGEST_VALUE = 99;

export interface Settings {
  readonly acceleration: boolean;
  readonly zoomBoxes: boolean;
  readonly fkeyAlerts: boolean;
  readonly fastload: boolean;
  /** With fastload, the kilobytes that are cleared all the same. */
  readonly extraCleared: number;
  readonly block: boolean;
  readonly jump: boolean;
  readonly hWrap: boolean;
  readonly vWrap: boolean;
  /** From 1; 0 for none. */
  readonly table: number;
  /** Each has the ten HOR values, then the ten VER values. */
  readonly tables: readonly (readonly number[])[];
  readonly fontOn: boolean;
  readonly desktop: typeof DESKTOPS[number];
  readonly pictureMemory: boolean;
  /** Empty for the accessory's own folder. */
  readonly defaultPath: string;
  readonly saver: boolean;
  readonly minutes: number;
  readonly watched: readonly ActivitySource[];
  readonly fadeNow: Corner;
  readonly dontFade: Corner;
  /** For the saver module's options. */
  readonly choices: Readonly<Record<string, string>>;
}

const PLAIN = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const RISING = [1, 2, 3, 5, 8, 12, 18, 27, 40, 60];

export const DEFAULTS: Settings = {
  acceleration: true,
  zoomBoxes: true,
  fkeyAlerts: false,
  // Programs count on a cleared heap, and here the clearing takes no time.
  fastload: false,
  extraCleared: 0,
  block: false,
  jump: false,
  hWrap: false,
  vWrap: false,
  table: 0,
  tables: [
    [...PLAIN, ...PLAIN].map((step) => 2 * step),
    [1, 2, 3, 8, 10, 12, 14, 16, 18, 20, ...PLAIN],
    [1, 2, 4, 10, 12, 14, 17, 19, 21, 24, ...PLAIN],
    [...RISING, ...RISING],
  ],
  fontOn: true,
  desktop: "Normal",
  pictureMemory: false,
  defaultPath: "",
  saver: true,
  minutes: 5,
  watched: [],
  fadeNow: "Top right",
  dontFade: "Bottom right",
  choices: {},
};
