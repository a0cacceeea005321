import type { Firmware } from "../firmware.ts";
import { SYSTEM_FONTS } from "./fonts.ts";
import { layOutFont } from "./header.ts";

/** The headers of the 6x6, 8x8 and 8x16 fonts, and the list of the three that Line-A hands out. */
export interface FontAddresses {
  readonly small: number;
  readonly medium: number;
  readonly large: number;
  readonly list: number;
}

export function installFonts(firmware: Firmware): FontAddresses {
  const [small, medium, large] = SYSTEM_FONTS.map((font) => firmware.data((address) => layOutFont(font, address, 0)));
  return { small, medium, large, list: firmware.longs([small, medium, large, 0]) };
}
