import { z } from "zod";
import type { Json } from "../../sdk/plugin/protocol.ts";

const NAME_ADVICE = 'write up to 40 lower-case letters, digits and hyphens, such as "my-plugin"';

export const pluginName: z.ZodString = z.string(NAME_ADVICE).regex(/^[a-z0-9][a-z0-9_-]{0,39}$/, NAME_ADVICE);

export type Settings = Readonly<Record<string, Json>>;

export const settings: z.ZodType<Settings> = z.record(z.string(), z.json(), 'write an object such as {"size": 64}');
export const LARGEST_SETTINGS = 1 << 20;
