import { basename, dirname, join } from "node:path";
import { encodeMsa } from "../../../sdk/disk/msa.ts";
import { InputError } from "../../../sdk/errors.ts";
import { attempt, codeOf, isReadOnly } from "../host-calls.ts";
import { Autosave } from "./autosave.ts";
import { FloppyImage } from "./floppy-image.ts";
import { type DecodedImage, decodeImage, LARGEST_IMAGE } from "./formats.ts";
import { LockedFile } from "./locked-file.ts";

/** With `writesTo`, the original is only read: the changed disk is kept in that file, and opened from it next time. */
export type ImageMode = "rw" | "ro" | "cow" | { readonly writesTo: string };

export interface ImageFile {
  readonly medium: DecodedImage["medium"];
  /** Saves now what would be saved in a moment. InputError if the host refuses; the file is then as it was. */
  flush(): void;
  /** Saves and unlocks. */
  close(): void;
}

/**
 * Opens a disk image. `games.zip/disk2.st` names one in an archive. `report` hears of a save that fails in the
 * background. Whatever is wrong with the file is an InputError that names it.
 */
export function openImage(hostPath: string, mode: ImageMode, report: (message: string) => void): ImageFile {
  try {
    const { path, member } = splitAtArchive(hostPath);
    const read = (): DecodedImage => decodeImage(Deno.readFileSync(path), hostPath, member);
    if (typeof mode === "object") return openApart(mode.writesTo, read, report);
    const file = mode === "rw" ? lockIfWritable(path) : undefined;
    if (file) return keptIn(file, () => decodeImage(file.read(), hostPath, member), report);
    const { medium } = read();
    medium.sealed = mode !== "cow";
    return { medium, flush: () => {}, close: () => {} };
  } catch (error) {
    const fromHost = error instanceof Deno.errors.NotCapable || codeOf(error) !== "";
    throw error instanceof InputError || fromHost ? new InputError(`${hostPath}: ${(error as Error).message}`) : error;
  }
}

function splitAtArchive(hostPath: string): { path: string; member?: string } {
  const [, archive, member] = attempt(() => Deno.statSync(hostPath))
    ? []
    : /^(.*?\.zip)[/\\](.+)$/i.exec(hostPath) ?? [];
  const info = attempt(() => Deno.statSync(archive ?? hostPath));
  if (!info) throw new InputError("no such folder or disk image");
  if (!info.isFile) throw new InputError("not a folder or a disk image");
  if (info.size > LARGEST_IMAGE) throw new InputError(`larger than ${LARGEST_IMAGE >> 20} MB, the limit for an image`);
  return { path: Deno.realPathSync(archive ?? hostPath), member };
}

/** A file that may not be written is a write-protected disk. */
function lockIfWritable(path: string): LockedFile | undefined {
  if (isReadOnly(Deno.statSync(path))) return undefined;
  try {
    return new LockedFile(path, { create: false });
  } catch (error) {
    if (["EACCES", "EPERM", "EROFS"].includes(codeOf(error))) return undefined;
    throw error;
  }
}

/** Until the first write, the file apart is empty, and is there to hold the lock. */
function openApart(writesTo: string, readOriginal: () => DecodedImage, report: (message: string) => void): ImageFile {
  Deno.mkdirSync(dirname(writesTo), { recursive: true });
  const file = new LockedFile(join(Deno.realPathSync(dirname(writesTo)), basename(writesTo)), { create: true });
  return keptIn(
    file,
    () => {
      const { medium } = file.size > 0 ? decodeImage(file.read(), "") : readOriginal();
      return { medium, encode: () => medium instanceof FloppyImage ? encodeMsa(medium.contents()) : medium.bytes };
    },
    report,
    { removeIfEmpty: true },
  );
}

function keptIn(
  file: LockedFile,
  decode: () => DecodedImage,
  report: (message: string) => void,
  { removeIfEmpty = false } = {},
): ImageFile {
  const release = (): void => {
    if (removeIfEmpty && file.size === 0) attempt(() => Deno.removeSync(file.path));
    file.close();
  };
  let image: DecodedImage;
  try {
    image = decode();
  } catch (error) {
    release();
    throw error;
  }
  const { medium, encode } = image;
  const autosave = new Autosave(file.path, () => file.replace(encode()), report);
  const saveAtExit = (): void => attempt(() => autosave.flush());
  medium.admitChange = () => autosave.admitChange();
  addEventListener("unload", saveAtExit);
  return {
    medium,
    flush: () => autosave.flush(),
    close: () => {
      if (medium.sealed) return;
      medium.sealed = true;
      removeEventListener("unload", saveAtExit);
      try {
        autosave.flush();
      } finally {
        autosave.stop();
        release();
      }
    },
  };
}
