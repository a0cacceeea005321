/** What to call, on the host, the things that a guest makes and renames. */
import { TosError } from "../../../sdk/errors.ts";
import { checkNewName, paddedName, shortName, unpaddedName } from "../names.ts";
import { hostText, splitExtension } from "./aliases.ts";

const WINDOWS_DEVICE = /^(CON|PRN|AUX|NUL|COM\d|LPT\d)(\.|$)/;

/** Cut to 8.3, but in the case that the program wrote it in, which is how its user will look for it. */
export function newHostName(typed: string): string {
  const name = shortName(typed);
  checkNewName(name);
  if (Deno.build.os === "windows" && WINDOWS_DEVICE.test(name)) throw new TosError("EACCDN");
  return hostText(unpaddedName(paddedName(typed)));
}

/** A move, or a change of extension alone, keeps the host's long name and its case. */
export function renamedHostName(hostName: string, oldName: string, typed: string): string {
  const newName = shortName(typed);
  if (newName === oldName) return hostName;
  const plain = newHostName(typed);
  const [hostStem, hostExtension] = splitExtension(hostName);
  const [, extension] = splitExtension(plain);
  const keepsStem = splitExtension(oldName)[0] === splitExtension(newName)[0] && hostExtension.length <= 3;
  if (!keepsStem || !extension) return plain;
  return `${hostStem}.${/[a-z]/.test(hostExtension) ? extension.toLowerCase() : extension}`;
}
