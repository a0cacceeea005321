import { InputError } from "trapline/sdk/errors.ts";
import { textLines } from "trapline/sdk/text-file.ts";

export const LARGEST_TEXT = 64 << 10;

export function linesIn(bytes: Uint8Array): string[] {
  if (bytes.length > LARGEST_TEXT) throw new InputError(`it is larger than ${LARGEST_TEXT >> 10} KB`);
  return textLines(bytes);
}
