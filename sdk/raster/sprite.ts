import { type Bitmap, edgeMask, type Rectangle, WORD_BITS, wordAddress } from "./bitmap.ts";

export const SPRITE_ROWS = 16;

/** Sixteen rows, each a word of mask and a word of data. */
export interface Sprite {
  readonly rows: readonly number[];
  readonly maskColor: number;
  readonly dataColor: number;
  /** Whether data outside the mask is XORed with the screen. */
  readonly inverts: boolean;
}

/** The whole words of the screen that a sprite at (left, top) touches. */
export function spriteArea(screen: Rectangle, left: number, top: number): Rectangle {
  return {
    left: Math.max(left, screen.left) & ~15,
    top: Math.max(top, screen.top),
    right: Math.min(left + WORD_BITS - 1, screen.right) | 15,
    bottom: Math.min(top + SPRITE_ROWS - 1, screen.bottom),
  };
}

export function drawSprite(bitmap: Bitmap, screen: Rectangle, sprite: Sprite, left: number, top: number): void {
  const { memory } = bitmap, area = spriteArea(screen, left, top);
  for (let y = area.top; y <= area.bottom; y++) {
    for (let x = area.left; x < area.right; x += WORD_BITS) {
      const place = (word: number): number =>
        (left >= x ? word >> left - x : word << x - left) & edgeMask(x, screen.left, screen.right);
      const mask = place(sprite.rows[2 * (y - top)]), data = place(sprite.rows[2 * (y - top) + 1]);
      const covered = sprite.inverts ? mask : mask | data;
      for (let plane = 0; plane < bitmap.planes; plane++) {
        const address = wordAddress(bitmap, x, y) + plane * bitmap.planeStep;
        const colored = mask & ~data & -(sprite.maskColor >> plane & 1) | data & -(sprite.dataColor >> plane & 1);
        memory.setUint16(address, memory.getUint16(address) & ~covered ^ colored);
      }
    }
  }
}
