/* Ribbons that weave across the screen as it scrolls. A key ends it. */
#include "show.h"

enum { RIBBONS = 5, ROWS = 200, WIDTH = 16 };

static const short PALETTE[16] = {0x001, 0x401, 0x713, 0x756, 0x420, 0x750, 0x774, 0x031,
                                  0x163, 0x675, 0x024, 0x157, 0x577, 0x304, 0x527, 0x757};
/* From the left edge of a ribbon: dark, light, dark. */
static const u8 SHADING[WIDTH] = {1, 1, 2, 2, 2, 3, 3, 3, 3, 2, 2, 2, 2, 1, 1, 1};

/* Each ribbon at each of 16 shifts: two groups of four words, and their masks. */
static u32 shapes[RIBBONS][16][4], masks[16][4];
static u32 line[42];
/* From -256 to 256, over 1024 steps. */
static short waves[1024];

static void plot(u32 *shape, int mono, short x, u8 colour) {
  u16 *words = (u16 *)shape;
  if (mono) {
    words[x >> 3] |= (u16)(colour << 14) >> (x & 7) * 2;
    return;
  }
  for (short plane = 0; plane < 4; plane++) words[(x >> 4) * 4 + plane] |= (colour >> plane & 1) << (~x & 15);
}

static void prepare(int mono) {
  static const u8 GREYS[4] = {0, 3, 2, 0};
  for (short i = 0; i < 512; i++) waves[i] = (long)i * (512 - i) >> 8, waves[512 + i] = -waves[i];
  for (short shift = 0; shift < 16; shift++) {
    for (short x = 0; x < WIDTH; x++) {
      plot(masks[shift], mono, shift + x, mono ? 3 : 15);
      for (short i = 0; i < RIBBONS; i++) plot(shapes[i][shift], mono, shift + x, mono ? GREYS[SHADING[x]] : i * 3 + SHADING[x]);
    }
  }
}

int main(void) {
  static u8 room[2 * SCREEN_WORDS * 2 + 256];
  int mono = begin_show();
  u32 *own = (u32 *)XBIOS(PHYSBASE), *ring = (u32 *)((u32)(room + 255) & ~255);
  prepare(mono);
  if (!mono) XBIOS(SETPALETTE, L(PALETTE));
  /* The screen is a window that slides down a ring of rows, eight at a time, since its address is a multiple of 256. */
  for (u16 time = 0, top = 0; !key_pressed();) {
    u32 *row = ring + top * 40;
    top = top + 8 == ROWS ? 0 : top + 8;
    XBIOS(SETSCREEN, L(KEEP), L(ring + top * 40), KEEP);
    for (short count = 0; count < 8; count++, time++, row += 40) {
      for (short i = 0; i < 40; i++) line[i] = 0;
      for (short i = 0; i < RIBBONS; i++) {
        short wide = waves[(time + i * 205) & 1023], narrow = waves[(time * 2 + (time >> 1) + i * 130) & 1023];
        short x = 152 + ((wide * 3 + narrow) >> 3);
        u32 *at = line + (mono ? x >> 4 : (x >> 4) * 2), *shape = shapes[i][x & 15], *mask = masks[x & 15];
        for (short j = 0; j < 4; j++) at[j] = (at[j] & ~mask[j]) | shape[j];
      }
      for (short i = 0; i < 40; i++) row[i] = row[ROWS * 40 + i] = line[mono && i >= 20 ? i - 20 : i];
    }
    XBIOS(VSYNC);
  }
  XBIOS(SETSCREEN, L(KEEP), L(own), KEEP);
  end_show();
  return 0;
}
