/* What the graphical samples share: taking over the screen on either monitor, and giving it back. */
#include "tos.h"

enum { CCONIS = 0x0b, CNECIN = 0x08 };
enum { PHYSBASE = 2, GETREZ = 4, SETSCREEN = 5, SETPALETTE = 6, SETCOLOR = 7, DOSOUND = 32, VSYNC = 37 };
enum { LOW = 0, HIGH = 2, KEEP = -1, SCREEN_WORDS = 16000 };

static short old_resolution, old_palette[16];

/* Hides the cursor and goes to ST low where the monitor allows. Gives whether it is monochrome. */
static inline int begin_show(void) {
  old_resolution = XBIOS(GETREZ);
  for (short i = 0; i < 16; i++) old_palette[i] = XBIOS(SETCOLOR, i, KEEP);
  if (old_resolution != HIGH) XBIOS(SETSCREEN, L(KEEP), L(KEEP), LOW);
  print("\033E\033f");
  return old_resolution == HIGH;
}

static inline int key_pressed(void) { return GEMDOS(CCONIS) && (GEMDOS(CNECIN), 1); }

static inline void end_show(void) {
  if (old_resolution != HIGH) XBIOS(SETSCREEN, L(KEEP), L(KEEP), old_resolution);
  XBIOS(SETPALETTE, L(old_palette)), XBIOS(VSYNC);
  print("\033E");
}
