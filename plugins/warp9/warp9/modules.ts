/** Extend-O-Save's modules. Each is a plugin of its own, so all that it says is checked. */
import { z } from "zod";
import { decodeAtari, type Host, type Remote } from "trapline/plugin";
import { InputError } from "trapline/sdk/errors.ts";
import type { SaverDescription, SaverFrame, SaverModule } from "trapline/sdk/screen-saver.ts";
import { SCREEN_SIZE } from "trapline/sdk/screen.ts";
import { load } from "./files.ts";

export interface Module extends SaverDescription, Pick<Remote<Required<SaverModule>>, "start" | "step" | "stop"> {
  readonly path: string;
}

const SHORTEST_WAIT_MS = 20;
const label = z.string().min(1).max(20);
const description = z.object({
  name: label,
  author: z.string().max(30),
  resolutions: z.array(z.int()),
  options: z.record(label, z.array(label).min(1).max(6)).refine((all) => Object.keys(all).length <= 6).optional(),
});
const frame = z.object({
  bytes: z.instanceof(Uint8Array).refine(({ length }) => length === SCREEN_SIZE).optional(),
  palette: z.array(z.int().min(0).max(0xffff)).length(16).optional(),
  wait: z.number().transform((wait) => Math.max(wait, SHORTEST_WAIT_MS)),
});

/** An .EXT file is a module's launcher, in which the name of its plugin stands. */
export function loadModule(host: Host, path: string): Promise<Module> {
  return load(host, path, async (bytes) => {
    const plugin = /extendo-[a-z0-9-]*[a-z0-9]/.exec(decodeAtari(bytes))?.[0];
    if (!plugin) throw new InputError("it is not a module for Trapline's Extend-O-Save");
    if (host.services.state(plugin) === "missing") throw new InputError(`the plugin ${plugin} is not installed`);
    const { describe, start, step, stop } = host.services.use<Required<SaverModule>>(plugin);
    const { data } = description.safeParse(await describe().catch(() => undefined));
    if (!data) throw new InputError(`the plugin ${plugin} does not describe itself as a module must`);
    if (!data.resolutions.includes(host.tos.info().resolution)) {
      throw new InputError("this module cannot run in this resolution");
    }
    return { ...data, path, start, stop, step: async (): Promise<SaverFrame> => frame.parse(await step()) };
  });
}
