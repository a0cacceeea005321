import { Buffer } from "node:buffer";
import { basename, join } from "node:path";
import { InputError } from "../../../sdk/errors.ts";
import { keepApart, keepFile, safeName } from "../../../services/home/files.ts";
import type { Home } from "../../../services/home/home.ts";
import { attempt } from "../../../services/storage/host-calls.ts";
import { Zip } from "../../../services/storage/images/zip.ts";
import { LARGEST_DROP, MOST_DROPPED_FILES } from "../../protocol.ts";
import type { DroppedFile } from "../../server/feature.ts";

export const DROP_FOLDER = "DROPPED";

/** A zip becomes a folder of its own name, unless all that it holds is in one already. */
function unpack(file: DroppedFile): DroppedFile[] {
  if (!/\.zip$/i.test(file.name)) return [file];
  try {
    const zip = new Zip(file.bytes);
    const members = zip.members.filter(({ name }) => !/[/\\]$|^__MACOSX\/|\.DS_Store$/.test(name));
    if (members.length > MOST_DROPPED_FILES) throw new InputError(`it has more than ${MOST_DROPPED_FILES} files`);
    if (members.reduce((sum, { size }) => sum + size, 0) > LARGEST_DROP) {
      throw new InputError(`it would unpack to more than ${LARGEST_DROP >> 20} MB`);
    }
    const top = `${members[0]?.name.split("/")[0]}/`;
    const folder = members.every(({ name }) => name.startsWith(top)) ? "" : `${file.name.replace(/\.zip$/i, "")}/`;
    return members.map((member) => ({ name: folder + member.name, bytes: zip.read(member, LARGEST_DROP) }));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file.name}: ${error.message}`) : error;
  }
}

/** Puts files on Trapline's own drive, and gives their host paths. A file that has to make way goes to `replaced`. */
export function keepDropped(home: Home, dropped: readonly DroppedFile[]): string[] {
  let room = LARGEST_DROP;
  const files = dropped.flatMap((file) => {
    const unpacked = unpack(file);
    room -= unpacked.reduce((sum, { bytes }) => sum + bytes.length, 0);
    if (room < 0) throw new InputError(`the drop would unpack to more than ${LARGEST_DROP >> 20} MB`);
    return unpacked;
  });
  return files.map(({ name, bytes }) => {
    const path = join(home.drive, DROP_FOLDER, ...name.split(/[/\\]/).filter(Boolean).map(safeName));
    const old = attempt(() => Deno.readFileSync(path));
    if (old && Buffer.compare(old, bytes) !== 0) keepApart(join(home.path, "replaced"), basename(path), old);
    keepFile(path, bytes);
    return path;
  });
}
