/** Finds words on the screen as a person does: by their shapes. */
import { encodeAtari } from "../../sdk/charset.ts";
import { SYSTEM_FONTS } from "../../services/tos/fonts/fonts.ts";

/** The colour numbers of 32,000 bytes of screen memory. */
export function pixelsOf(screen, resolution = 2) {
  const planes = 4 >> resolution, width = resolution === 0 ? 320 : 640;
  const pixels = new Uint8Array(screen.length * 8 / planes);
  for (let pixel = 0; pixel < pixels.length; pixel++) {
    for (let plane = 0; plane < planes; plane++) {
      pixels[pixel] |= (screen[((pixel >> 4) * planes + plane) * 2 + (pixel >> 3 & 1)] >> 7 - (pixel & 7) & 1) << plane;
    }
  }
  return { pixels, width, fonts: [SYSTEM_FONTS[resolution === 2 ? 2 : 1], SYSTEM_FONTS[0]] };
}

/** The middle of the lowest place where `text` stands in a system font, and whether it is light on dark. */
export function findText({ pixels, width, fonts }, text) {
  for (const { form, formWidth, cellWidth, cellHeight } of fonts) {
    const ink = [], paper = [];
    encodeAtari(text).forEach((code, index) => {
      for (let y = 0; y < cellHeight; y++) {
        for (let x = 0, bit = code * cellWidth; x < cellWidth; x++, bit++) {
          (form[y * formWidth + (bit >> 3)] >> 7 - (bit & 7) & 1 ? ink : paper).push(y * width + index * cellWidth + x);
        }
      }
    });
    for (let at = pixels.length - (cellHeight - 1) * width - text.length * cellWidth; at >= 0; at--) {
      const inkColor = pixels[at + ink[0]], paperColor = pixels[at + paper[0]];
      if (inkColor === paperColor || !ink.every((dot) => pixels[at + dot] === inkColor)) continue;
      if (!paper.every((dot) => pixels[at + dot] === paperColor)) continue;
      const x = at % width + (text.length * cellWidth >> 1), y = Math.floor(at / width) + (cellHeight >> 1);
      return { x, y, inverted: inkColor === 0 };
    }
  }
}
