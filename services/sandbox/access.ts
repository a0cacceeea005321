import type { CallArguments, TrapVector } from "../../kernel/events.ts";
import type { CallSpec } from "../../sdk/calls/table.ts";
import { driveLetter } from "../tos/gemdos/drives.ts";

export type Access = "read" | "write";

const ACCESS_MODE = 3;
const INHERITED = 0;
const UNCHANGED = -1;

/** `path` is absolute. A device has no drive, so it takes the permission for all of them. */
export function filePermission(access: Access, path: string): string {
  return /^[A-Z]:\\/.test(path) ? `files:${access}:${path[0]}` : `files:${access}`;
}

function accessOf(name: string, args: CallArguments): Access[] {
  if (name === "Fopen") return (Number(args.mode) & ACCESS_MODE) === 0 ? ["read"] : ["read", "write"];
  if (name === "Fattrib") return args.set ? ["write"] : ["read"];
  return ["Fcreate", "Fdelete", "Frename", "Dcreate", "Ddelete"].includes(name) ? ["write"] : ["read"];
}

/** Whether an argument says where in memory a call works. Zero is an address like any other: all RAM follows it. */
function isAddress(vector: TrapVector, spec: CallSpec, name: string, value: CallArguments[string]): boolean {
  if (spec.args[name] === "pointer") return name !== "environment" || value !== INHERITED;
  return spec.args[name] === "long" && (vector === "bios" || vector === "xbios") && value !== UNCHANGED;
}

/**
 * What a plugin must hold to choose these of a call's arguments, so that a call is no way around the other permissions.
 * `args` are all of them, with absolute paths.
 */
export function permissionsToChoose(
  vector: TrapVector,
  spec: CallSpec & { readonly name: string },
  args: CallArguments,
  chosen: readonly string[],
): string[] {
  if (chosen.length === 0) return [];
  const paths = Object.keys(spec.args).filter((name) => spec.args[name] === "path").map((name) => `${args[name]}`);
  const needed = paths.flatMap((path) => accessOf(spec.name, args).map((access) => filePermission(access, path)));
  if (chosen.some((name) => isAddress(vector, spec, name, args[name]))) needed.push("memory:write");
  // It changes where every relative path leads, as Dsetpath does.
  if (spec.name === "Dsetdrv") needed.push(`files:read:${driveLetter(Number(args.drive))}`);
  if (spec.name === "Pexec" && chosen.includes("mode")) needed.push("memory:write");
  if (vector === "gemdos" && chosen.includes("handle")) needed.push("files:read", "files:write");
  if (/^(Rwabs|Flop(rd|wr|fmt))$/.test(spec.name)) needed.push("sectors:read", "sectors:write");
  return needed;
}
