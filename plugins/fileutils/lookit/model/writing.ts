/** All that changes a user's file. */
import { FileAttribute } from "trapline/plugin";
import { InputError } from "trapline/sdk/errors.ts";
import { joined } from "./characters.ts";
import type { Document } from "./document.ts";
import type { Options } from "./options.ts";
import type { Chunk, Files, Range } from "./source.ts";

const LARGEST_BLOCK = 16 << 20;

/** Writes, and then gives the file the stamp and the Archive bit that the options ask for. */
async function stamped(files: Files, path: string, options: Options, write: () => Promise<void>): Promise<void> {
  const old = await files.stat(path);
  await write();
  await files.setModified(path, options.setStamp || !old ? Date.now() : old.modified);
  const { attributes } = (await files.stat(path))!, { archive } = FileAttribute;
  const bit = { set: archive, clear: 0, keep: (old?.attributes ?? attributes) & archive }[options.archiveBit];
  if (bit !== (attributes & archive)) await files.setAttributes(path, attributes & ~archive | bit);
}

/** In place, so the file is never shortened, moved or made anew. If that fails part-way, the old bytes are put back. */
export function writeChange(
  files: Files,
  path: string,
  { offset, bytes, old }: Chunk & { readonly old: Uint8Array },
  options: Options,
): Promise<void> {
  return stamped(files, path, options, async () => {
    try {
      await files.writeAt(path, offset, bytes);
    } catch (error) {
      await files.writeAt(path, offset, old).catch(() => {});
      throw error;
    }
  });
}

export async function blockBytes(document: Document, block: Range): Promise<Uint8Array> {
  const ranges = await document.ranges(...block), parts: Uint8Array[] = [];
  if (ranges.reduce((sum, [start, end]) => sum + end - start, 0) > LARGEST_BLOCK) {
    throw new InputError(`A block of over ${LARGEST_BLOCK >> 20} MB cannot be saved at once. Append it in parts`);
  }
  for (const range of ranges) parts.push(await document.source.read(...range));
  return joined(parts);
}

export function writeBlock(
  files: Files,
  path: string,
  bytes: Uint8Array,
  appends: boolean,
  options: Options,
): Promise<void> {
  return stamped(files, path, options, () => appends ? files.writeAt(path, "end", bytes) : files.write(path, bytes));
}
