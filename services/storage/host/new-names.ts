/** What to call, on the host, the things that a guest makes and renames. */
import { TosError } from "../../../sdk/errors.ts";
import { checkNewName } from "../names.ts";
import { hostText, splitExtension } from "./aliases.ts";

const WINDOWS_DEVICE = /^(CON|PRN|AUX|NUL|COM\d|LPT\d)(\.|$)/;

export function newHostName(name: string): string {
  checkNewName(name);
  if (Deno.build.os === "windows" && WINDOWS_DEVICE.test(name)) throw new TosError("EACCDN");
  return hostText(name);
}

/** A move, or a change of extension alone, keeps the host's long name and its case. */
export function renamedHostName(hostName: string, oldName: string, newName: string): string {
  if (newName === oldName) return hostName;
  const plain = newHostName(newName);
  const [hostStem, hostExtension] = splitExtension(hostName);
  const [, extension] = splitExtension(plain);
  const keepsStem = splitExtension(oldName)[0] === splitExtension(newName)[0] && hostExtension.length <= 3;
  if (!keepsStem || !extension) return plain;
  return `${hostStem}.${/[a-z]/.test(hostExtension) ? extension.toLowerCase() : extension}`;
}
