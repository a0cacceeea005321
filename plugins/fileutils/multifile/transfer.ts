/** Copying and moving one file, so that whichever step fails, the source and the file to be replaced stay whole. */
import { FileAttribute, type FileEntry, type Host, TosError } from "trapline/plugin";
import { folderOf } from "trapline/sdk/paths.ts";
import type { Settings } from "./settings.ts";

type Files = Host["files"];

export interface Transfer extends Pick<Settings, "timestamp" | "verify"> {
  readonly entry: FileEntry;
  readonly from: string;
  readonly to: string;
  /** Whether a file is there already. */
  readonly replaces: boolean;
}

const CHUNK = 256 << 10;
const KEPT_ATTRIBUTES = FileAttribute.readOnly | FileAttribute.hidden | FileAttribute.system;

/** Tidies up after a failure, which is what the user must hear of. */
function quietly(work: Promise<void>): Promise<boolean> {
  return work.then(() => true, () => false);
}

async function spareBeside(files: Files, path: string): Promise<string> {
  for (let number = 0;; number++) {
    const spare = `${folderOf(path)}MULT${number}.TMP`;
    if (!await files.stat(spare)) return spare;
  }
}

/** Makes a new file, or else leaves none. */
async function duplicate(files: Files, { entry, from, timestamp, verify }: Transfer, path: string): Promise<void> {
  try {
    let offset = 0;
    for (let length = CHUNK; length === CHUNK; offset += length) {
      const bytes = await files.read(from, { offset, length });
      length = bytes.length;
      await (offset === 0 ? files.write(path, bytes) : files.writeAt(path, "end", bytes));
      if (verify && (await files.read(path, { offset, length })).toBase64() !== bytes.toBase64()) {
        throw new TosError("EWRITF", `${path}: it does not read back as it was written`);
      }
    }
    if (offset < entry.size) throw new TosError("EREADF", `${from}: only part of it can be read`);
    if (timestamp) await files.setModified(path, entry.modified);
  } catch (error) {
    await quietly(files.remove(path));
    throw error;
  }
}

/** The old file is only set aside until the new one stands in its place. */
async function renameOver(files: Files, fresh: string, { from, to }: Transfer): Promise<void> {
  const aside = await spareBeside(files, to);
  await files.rename(to, aside);
  try {
    // Two drives can show one folder of the host. Then it was the source that has just been set aside.
    if (!await files.stat(from)) throw new TosError("EACCDN", `${from}: it cannot replace itself`);
    await files.rename(fresh, to);
  } catch (error) {
    if (await quietly(files.rename(aside, to))) throw error;
    throw new TosError("EWRITF", `${to}: it could not be replaced, and is now called ${aside}`);
  }
  await quietly(files.remove(aside));
}

export async function copyFile(files: Files, transfer: Transfer): Promise<void> {
  const { entry: { attributes }, to, replaces } = transfer;
  const fresh = replaces ? await spareBeside(files, to) : to;
  await duplicate(files, transfer, fresh);
  try {
    if (replaces) await renameOver(files, fresh, transfer);
  } catch (error) {
    await quietly(files.remove(fresh));
    throw error;
  }
  // Not every drive can keep them, and the copy is good without.
  if (attributes & KEPT_ATTRIBUTES) await quietly(files.setAttributes(to, attributes));
}

export async function moveFile(files: Files, transfer: Transfer): Promise<void> {
  const { from, to, replaces, timestamp } = transfer;
  if (from[0] !== to[0]) return copyFile(files, transfer).then(() => files.remove(from));
  await (replaces ? renameOver(files, from, transfer) : files.rename(from, to));
  if (!timestamp) await files.setModified(to, Date.now());
}
