import { decodeAtari } from "../../sdk/charset.ts";
import { TosError } from "../../sdk/errors.ts";

const STEM_LENGTH = 8;
const EXTENSION_LENGTH = 3;
const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** Windows takes these for devices, whatever extension follows. */
export const WINDOWS_DEVICE = /^(CON|PRN|AUX|NUL|(COM|LPT)[\d\xb9\xb2\xb3]|CONIN\$|CONOUT\$)(?= *(\.|$))/i;

/** A volume spells a name with one character for each of the ST's bytes. */
export function nameAsText(name: string): string {
  return decodeAtari(Array.from(name, (character) => character.charCodeAt(0)));
}

/** TOS folds a to z only: accented letters keep their case. */
export function upperCase(text: string): string {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** A name as the two space-padded fields of a directory entry. What does not fit is dropped. */
export function paddedName(text: string): string {
  const [stem, extension = ""] = text.split(".");
  return stem.slice(0, STEM_LENGTH).padEnd(STEM_LENGTH) + extension.slice(0, EXTENSION_LENGTH).padEnd(EXTENSION_LENGTH);
}

export function unpaddedName(fields: string): string {
  const [stem, extension] = [fields.slice(0, STEM_LENGTH), fields.slice(STEM_LENGTH)]
    .map((field) => field.replace(/ +$/, ""));
  return extension ? `${stem}.${extension}` : stem;
}

/** What TOS makes of a typed name: `Document.text` is `DOCUMENT.TEX`. */
export function shortName(text: string): string {
  return isDots(text) ? text : unpaddedName(paddedName(upperCase(text)));
}

/** Throws TOS's error unless a file or a folder may be given this 8.3 name. */
export function checkNewName(name: string): void {
  if (!/^[^. ]/.test(name)) throw new TosError("EPTHNF");
  if ([...name].some((character) => character < " " || "*?/\\:".includes(character))) throw new TosError("EACCDN");
}

/** Fsfirst's rule: `*` fills the rest of its field with `?`, which also matches padding. So `*` misses `A.TXT`. */
export function matchesPattern(name: string, pattern: string): boolean {
  const fields = comparable(name);
  const wanted = comparable(pattern.replaceAll("*", "?".repeat(STEM_LENGTH)));
  return [...wanted].every((character, index) => character === "?" || character === fields[index]);
}

function comparable(name: string): string {
  return isDots(name) ? name.padEnd(STEM_LENGTH + EXTENSION_LENGTH) : paddedName(upperCase(name));
}

function isDots(name: string): boolean {
  return name === "." || name === "..";
}

/** FNV-1a. Aliases are made from it, and users' scripts and settings hold those, so it never changes. */
export function hashOf(name: string): number {
  let hash = FNV_OFFSET;
  for (let index = 0; index < name.length; index++) hash = Math.imul(hash ^ name.charCodeAt(index), FNV_PRIME);
  return hash >>> 0;
}
