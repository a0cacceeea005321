import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { z } from "zod";
import { describePermission } from "../../services/sandbox/permissions.ts";
import { attempt } from "../../services/storage/host-calls.ts";
import { formatVersion, readYaml } from "../yaml-file.ts";

/** Each allows those before it. */
export const MODES = ["ro", "cow", "rw"] as const;

export const grants = z.union([
  z.literal("all"),
  z.array(z.string().refine(describePermission, { error: ({ input }) => `there is no permission ${input}` })),
], "write all, or a list such as [hook:gemdos, events:vbl]");

const policy = z.strictObject({
  version: formatVersion,
  drives: z.array(z.strictObject({ path: z.string().min(1), mode: z.enum(MODES) })).default([]),
  roms: z.array(z.string().min(1)).default([]),
  plugins: z.record(z.string(), grants).default({}),
  limits: z.strictObject({
    seconds: z.number().positive().optional(),
    emulatedSeconds: z.number().positive().optional(),
    bytesWritten: z.int().nonnegative().optional(),
  }).default({}),
});

/** Plain data, with real paths, so that it can be sent to a worker. */
export type Policy = z.output<typeof policy> & { readonly file: string };

/** With links followed, so that none leads out of an allowed folder. */
export function realPath(path: string): string {
  return attempt(() => Deno.realPathSync(path)) ?? resolve(path);
}

/** Whether a path is that folder, or lies in it. */
export function holds(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

export function readPolicy(file: string): Policy {
  const { content } = readYaml(file, policy);
  const real = (path: string): string => realPath(resolve(dirname(file), path));
  const drives = content.drives.map(({ path, mode }) => ({ path: real(path), mode }));
  return { ...content, file, drives, roms: content.roms.map(real) };
}
