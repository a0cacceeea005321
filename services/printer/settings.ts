import { decodeAtari } from "../../sdk/charset.ts";
import { ACROSS, DOWN, PRINT_WIDTH, type TextStyle } from "./page.ts";

const PICA = ACROSS / 10;
const ELITE = ACROSS / 12;
const CONDENSED_PICA = 7 * ACROSS / 120;
const CONDENSED_ELITE = ACROSS / 20;
const TOP_BIT = 0x80;

/** The characters that ESC R exchanges, by country, from the USA's on. */
const NATIONAL_SETS = [
  "#$@[\\]^`{|}~",
  "#$à°ç§^`éùè¨", // France
  "#$§ÄÖÜ^`äöüß", // Germany
  "£$@[\\]^`{|}~", // United Kingdom
  "#$@ÆØÅ^`æøå~", // Denmark
  "#¤ÉÄÖÅÜéäöåü", // Sweden
  "#$@°\\é^ùàòèì", // Italy
  "₧$@¡Ñ¿^`¨ñ}~", // Spain
  "#$@[¥]^`{|}~", // Japan
];

/** All that ESC @ puts back. Distances are in the printer's steps. */
export class Settings {
  elite = false;
  condensed = false;
  expanded = false;
  /** SO's expanded mode, which ends with the line. */
  expandedLine = false;
  emphasized = false;
  doubleStrike = false;
  italic = false;
  underline = false;
  script: TextStyle["script"] = "normal";
  lineSpacing = DOWN / 6;
  leftMargin = 0;
  rightMargin = PRINT_WIDTH;
  /** From the left margin. */
  tabs: readonly number[] = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((stop) => stop * 8 * PICA);
  /** Vertical tab stops, by channel. */
  readonly channels = new Map<number, readonly number[]>();
  channel = 0;
  country = 0;
  /** The FX-80 has italics above 127. Programs that just print their text mean the ST's characters, so those come first. */
  upperHalf: "atari" | "italic" = "atari";
  topBit: "kept" | "cleared" | "set" = "kept";
  useDownloaded = false;
  /** The graphics mode behind each of ESC K, L, Y and Z. */
  readonly imageModes: Record<string, number> = { K: 0, L: 1, Y: 2, Z: 3 };

  /** The width of a column, in which margins and tabs are given. */
  get pitch(): number {
    if (this.condensed) return this.elite ? CONDENSED_ELITE : CONDENSED_PICA;
    return this.elite ? ELITE : PICA;
  }

  get advance(): number {
    return this.expanded || this.expandedLine ? 2 * this.pitch : this.pitch;
  }

  /** A byte of text, after ESC = and ESC >. */
  codeOf(byte: number): number {
    return { kept: byte, cleared: byte & ~TOP_BIT, set: byte | TOP_BIT }[this.topBit];
  }

  characterOf(code: number): string {
    const character = decodeAtari([this.upperHalf === "italic" ? code & ~TOP_BIT : code]);
    return NATIONAL_SETS[this.country]?.[NATIONAL_SETS[0].indexOf(character)] ?? character;
  }

  styleOf(code: number, pattern: Uint16Array | undefined): TextStyle {
    const { advance, lineSpacing, emphasized, doubleStrike, underline, script } = this;
    const italic = this.italic || (this.upperHalf === "italic" && code >= TOP_BIT);
    return { advance, lineSpacing, emphasized, doubleStrike, italic, underline, script, pattern };
  }
}
