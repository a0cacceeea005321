/* Draws a plasma once, then sets it flowing by turning the palette, to a tune. A key ends it. */
#include "show.h"

enum { TONE = 0, MIXER = 7, VOLUME = 8, ENVELOPE = 11, SHAPE = 13, FOLLOW_ENVELOPE = 16, DECAY = 9, END = 0xff };

static const short RAINBOW[15] = {0x104, 0x205, 0x406, 0x516, 0x725, 0x733, 0x752, 0x763,
                                  0x774, 0x474, 0x265, 0x156, 0x037, 0x026, 0x015};
/* Tone periods: A minor, F, C and G, as broken chords. */
static const short CHORDS[4][4] = {{568, 478, 379, 284}, {716, 568, 478, 358}, {478, 379, 319, 239}, {638, 506, 426, 319}};
static const u8 PATTERN[8] = {0, 1, 2, 3, 2, 1, 3, 2};
static const u8 DITHER[4][4] = {{0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}};
static const u8 SILENCE[] = {VOLUME, 0, VOLUME + 1, 0, END, 0};

static short across[320], slanting[520], palette[16];
static u8 shades[320], colour_of[256];

/* From -64 to 64, over 256 steps. Two parabolas are near enough. */
static short wave(u8 angle) {
  short half = angle & 127, height = (short)(half * (128 - half)) >> 6;
  return angle & 128 ? -height : height;
}

static void shade_row(short y) {
  short down = wave(y * 2) + (wave(y * 3 + 60) >> 1), bend = 32 + (wave(y * 2 + 90) >> 1);
  for (short x = 0; x < 320; x++) shades[x] = across[x] + down + slanting[x + bend + (y >> 1)];
}

static void draw_colour(u16 *row, short y) {
  for (short x = 0; x < 320; row += 4) {
    u16 a = 0, b = 0, c = 0, d = 0;
    do {
      u8 colour = colour_of[(u8)(shades[x] + (DITHER[y & 3][x & 3] >> 1))];
      a += a + (colour & 1), b += b + (colour >> 1 & 1), c += c + (colour >> 2 & 1), d += d + (colour >> 3);
    } while (++x & 15);
    row[0] = a, row[1] = b, row[2] = c, row[3] = d;
  }
}

static void draw_mono(u16 *row, short y) {
  const u8 *upper = DITHER[y * 2 & 3], *lower = upper + 4;
  for (short x = 0; x < 320; row++) {
    u16 a = 0, b = 0;
    do {
      u8 grey = (shades[x] & 128 ? ~shades[x] & 127 : shades[x]) >> 3, at = x * 2 & 3;
      a = a << 2 | (grey > upper[at]) << 1 | (grey > upper[at + 1]);
      b = b << 2 | (grey > lower[at]) << 1 | (grey > lower[at + 1]);
    } while (++x & 7);
    row[0] = a, row[40] = b;
  }
}

static void play(u8 beat) {
  static u8 sound[] = {TONE, 0, TONE + 1, 0, TONE + 2, 0, TONE + 3, 0, MIXER, 0xfc, VOLUME, FOLLOW_ENVELOPE,
                       VOLUME + 1, 8, ENVELOPE, 0, ENVELOPE + 1, 14, SHAPE, DECAY, END, 0};
  const short *chord = CHORDS[beat >> 4 & 3];
  short note = chord[PATTERN[beat & 7]], bass = chord[0] * 2;
  sound[1] = note, sound[3] = note >> 8, sound[5] = bass, sound[7] = bass >> 8;
  XBIOS(DOSOUND, L(sound));
}

static void turn_palette(short turn) {
  for (short i = 1; i < 16; i++) palette[i] = RAINBOW[turn], turn = turn == 14 ? 0 : turn + 1;
  XBIOS(SETPALETTE, L(palette));
}

int main(void) {
  int mono = begin_show();
  u16 *screen = (u16 *)XBIOS(PHYSBASE);
  for (short x = 0; x < 320; x++) across[x] = wave(x + (x >> 1));
  for (short x = 0; x < 520; x++) slanting[x] = wave(x + 40) + (wave(x * 3) >> 2);
  for (short i = 0; i < 256; i++) colour_of[i] = 1 + (i * 15 >> 8);
  if (!mono) turn_palette(0);
  for (short y = 0; y < 192; y++, screen += 80) shade_row(y), (mono ? draw_mono : draw_colour)(screen, y);
  print(mono ? "\033Y8 \033pOn the colour monitor this flows in fifteen colours. Any key ends it.\033q" : "\033Y8,Any key ends it.");
  for (short frame = 0, turn = 0; !key_pressed(); frame++) {
    if (!mono && (frame & 3) == 0) turn_palette(turn = turn == 14 ? 0 : turn + 1);
    if ((frame & 7) == 0) play(frame >> 3);
    XBIOS(VSYNC);
  }
  XBIOS(DOSOUND, L(SILENCE));
  end_show();
  return 0;
}
