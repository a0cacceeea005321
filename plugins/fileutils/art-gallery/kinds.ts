import { ART_DIRECTOR } from "trapline/sdk/pictures/art-director.ts";
import { DEGAS } from "trapline/sdk/pictures/degas.ts";
import { NEOCHROME } from "trapline/sdk/pictures/neochrome.ts";
import type { Format } from "trapline/sdk/pictures/picture.ts";
import { SPECTRUM } from "trapline/sdk/pictures/spectrum.ts";
import { TINY } from "trapline/sdk/pictures/tiny.ts";

/** A button of the menu. It only says which files are listed: their content says how they are read. */
export interface Kind {
  readonly text: string;
  readonly mask: string;
  readonly format?: Format;
}

export const ANY: Kind = { text: "An&y format", mask: "*.*" };

export const KINDS: readonly Kind[] = [
  { text: "&DEGAS", mask: "*.P??", format: DEGAS },
  { text: "&NEOchrome", mask: "*.NEO", format: NEOCHROME },
  { text: "&Tiny", mask: "*.TN?", format: TINY },
  { text: "&Spectrum 512", mask: "*.SP?", format: SPECTRUM },
  { text: "&Art Director", mask: "*.ART", format: ART_DIRECTOR },
  ANY,
];
