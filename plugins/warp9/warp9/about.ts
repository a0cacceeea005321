export const VERSION = "1.0";
export const DATE = "December 2026";
export const COPYRIGHT = "Copyright 2026 The Trapline authors";
export const THANKS = "An independent re-creation, with thanks to CodeHead Technologies for Warp 9.";
export const NOT_RESIDENT = "Warp 9 is not resident. Put WARP9_ST.PRG in the AUTO folder, and reset.";

const INVERSE = "\x1bp", NORMAL = "\x1bq";
export const BANNER = `\n${INVERSE} >>> WARP 9 >>> ${NORMAL} ${VERSION}\n${COPYRIGHT}\n`;
