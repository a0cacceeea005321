import { z } from "zod";

export const SORTS = ["No Sort", "Name", "Extension", "Size", "Date"] as const;
export const WARNINGS = ["Copy", "Overwrite", "Erase Files", "Erase Folders", "Touch", "Format", "Print"] as const;
export const SLOT_COUNT = 16;

const folder = z.string().max(250).regex(/^[A-Z]:\\(.*\\)?$/i, 'write a folder such as "C:\\\\WORK\\\\"')
  .transform((path) => path.replace(/[a-z]+/g, (letters) => letters.toUpperCase()));

const schema = z.object({
  source: folder,
  destination: folder,
  slots: z.array(folder.nullable()).max(SLOT_COUNT),
  sort: z.enum(SORTS),
  warnings: z.array(z.enum(WARNINGS)),
  timestamp: z.boolean(),
  verify: z.boolean(),
  format: z.object({
    drives: z.enum(["A", "B", "Both"]),
    sides: z.literal([1, 2]),
    sectorsPerTrack: z.literal([9, 10]),
    tracks: z.literal([80, 82]),
  }),
});

export type Settings = z.output<typeof schema>;
export type Warning = typeof WARNINGS[number];
export type Side = "source" | "destination";

export function settingsIn(given: unknown): Settings {
  const { data, error } = schema.safeParse(given);
  if (error) throw new Error(`its setting ${error.issues[0].path.join(".")} is wrong: ${error.issues[0].message}`);
  return data;
}
