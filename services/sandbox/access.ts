import type { CallArguments, TrapVector } from "../../kernel/events.ts";
import type { CallSpec } from "../../sdk/calls/table.ts";

export type Access = "read" | "write";

const ACCESS_MODE = 3;

/** `path` is absolute. A device has no drive, so it takes the permission for all of them. */
export function filePermission(access: Access, path: string): string {
  return /^[A-Z]:\\/.test(path) ? `files:${access}:${path[0]}` : `files:${access}`;
}

function accessOf(name: string, args: CallArguments): Access[] {
  if (name === "Fopen") return (Number(args.mode) & ACCESS_MODE) === 0 ? ["read"] : ["read", "write"];
  if (name === "Fattrib") return args.set ? ["write"] : ["read"];
  return ["Fcreate", "Fdelete", "Frename", "Dcreate", "Ddelete"].includes(name) ? ["write"] : ["read"];
}

/** Arguments that are numbers, yet say where in memory a call works. */
function isAddress(vector: TrapVector, spec: CallSpec, name: string): boolean {
  return spec.args[name] === "pointer" || spec.args[name] === "long" && (vector === "bios" || vector === "xbios");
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
  if (chosen.some((name) => isAddress(vector, spec, name) && args[name] !== 0 && args[name] !== -1)) {
    needed.push("memory:write");
  }
  if (spec.name === "Pexec" && chosen.includes("mode")) needed.push("memory:write");
  if (vector === "gemdos" && chosen.includes("handle")) needed.push("files:read", "files:write");
  if (/^(Rwabs|Flop(rd|wr|fmt))$/.test(spec.name)) needed.push("sectors:read", "sectors:write");
  return needed;
}
