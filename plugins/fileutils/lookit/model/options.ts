import type { Mode } from "./document.ts";
import { BLANK_QUERY, type Query, QUERY_COUNT } from "./search.ts";

export const WIDEST_TAB = 9;
export const MOST_CODES = 40;
/** The bounds of the printer's numbers. */
export const LIMITS = { size: { min: 10, max: 999 }, margin: { min: 0, max: 99 } } as const;

export const DEFAULT_OPTIONS = {
  smallFont: false,
  base: "decimal" as "decimal" | "hex",
  tab: 8,
  scrollRate: "medium" as "normal" | "medium" | "slow",
  monoInk: "#000000",
  monoPaper: "#ffffff",
  colorInk: "#000000",
  colorPaper: "#ffffff",

  setStamp: true,
  archiveBit: "set" as "set" | "clear" | "keep",

  beforeCodes: "",
  afterCodes: "",
  draftCodes: "",
  finalCodes: "",
  condensedCodes: "",
  extendedCodes: "",
  port: "parallel" as "parallel" | "serial",
  normalWidth: 80,
  condensedWidth: 132,
  pageLines: 66,

  finalQuality: false,
  condensed: false,
  extended: false,
  formatPages: true,
  header: true,
  topMargin: 3,
  bottomMargin: 6,
  leftMargin: 0,
  rightMargin: 0,
};

export type Options = typeof DEFAULT_OPTIONS;

/** What a CFG file holds. */
export interface Config {
  options: Options;
  readonly queries: Record<Mode, Query[]>;
}

export function defaultConfig(): Config {
  const blanks = (): Query[] => new Array(QUERY_COUNT).fill(BLANK_QUERY);
  return { options: { ...DEFAULT_OPTIONS }, queries: { text: blanks(), binary: blanks() } };
}
