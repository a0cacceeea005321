import { TosError } from "../../sdk/errors.ts";
import { toStamp } from "../../services/storage/stamp.ts";
import { assert } from "../support/testing.ts";

export const NOON = new Date(1991, 4, 17, 12, 0, 0);
export const now = () => toStamp(NOON);

export const at = (path) => path.split("\\").filter(Boolean);
export const names = (volume, folder = "") => volume.list(at(folder)).map((entry) => entry.name);

export function write(volume, path, content, attributes = 0) {
  const file = volume.create(at(path), attributes);
  try {
    return file.write(0, typeof content === "string" ? new TextEncoder().encode(content) : content);
  } finally {
    file.close();
  }
}

export function readBytes(volume, path) {
  const file = volume.open(at(path), false);
  try {
    return file.read(0, file.size());
  } finally {
    file.close();
  }
}

export const read = (volume, path) => new TextDecoder().decode(readBytes(volume, path));

/** The name of the TOS error that a call gives, or "ok". */
export function outcome(call) {
  try {
    call();
    return "ok";
  } catch (error) {
    if (error instanceof TosError) return error.reason;
    throw error;
  }
}

export const fails = (reason, call) => assert.equal(outcome(call), reason);

/** Everything below a host folder, to show that nothing changed. */
export function snapshot(path) {
  const info = Deno.lstatSync(path);
  if (info.isFile) return [info.mode, info.mtime.getTime(), Deno.readFileSync(path)];
  if (!info.isDirectory) return "other";
  return Object.fromEntries([...Deno.readDirSync(path)].map(({ name }) => [name, snapshot(`${path}/${name}`)]));
}

export const hostNames = (path) => [...Deno.readDirSync(path)].map((entry) => entry.name).sort();

/** Runs a host tool, which must succeed, and returns its output. */
export function run(program, ...args) {
  const { success, stdout, stderr } = new Deno.Command(program, { args, env: { MTOOLS_SKIP_CHECK: "1" } }).outputSync();
  assert.ok(success, `${program} ${args.join(" ")}: ${new TextDecoder().decode(Uint8Array.of(...stdout, ...stderr))}`);
  return stdout;
}

/** Bytes that do not repeat, so that a misplaced sector shows. */
export function noise(length, seed = 1) {
  return Uint8Array.from({ length }, () => (seed = Math.imul(seed, 1103515245) + 12345 | 0) >>> 16);
}
