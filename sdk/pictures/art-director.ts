/** Art Director: a screen of low resolution, its palette, and fifteen more for animation. It has no header. */
import { InputError } from "../errors.ts";
import { SCREEN_SIZE } from "../screen.ts";
import { type Format, type Picture, pictureOfScreen } from "./picture.ts";
import { Reader } from "./reader.ts";

const FILE_BYTES = 32512;

export const ART_DIRECTOR: Format = {
  name: "Art Director",
  extensions: ["ART"],
  matches: (bytes) => bytes.length === FILE_BYTES,
  decode(file: Uint8Array): Picture {
    // Other programs use the same extension, and the length is all that tells their files apart.
    if (file.length !== FILE_BYTES) throw new InputError(`it has ${file.length} bytes, not ${FILE_BYTES}`);
    const reader = new Reader(file);
    return pictureOfScreen({ resolution: 0, bytes: reader.bytes(SCREEN_SIZE), palette: reader.palette() });
  },
};
