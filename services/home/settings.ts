import { z } from "zod";

export const SETTINGS_VERSION = 1;

export const DriveLetter = z.string().regex(/^[A-Z]$/);
export const HostPath = z.string().min(1).max(4096).regex(/^[^\0]*$/);

export const Hardware = z.object({
  /** The host path of a ROM image, or null for the built-in TOS. */
  rom: HostPath.nullable(),
  monitor: z.enum(["mono", "color"]),
  kilobytes: z.literal([512, 1024, 2048, 2560, 4096]),
});
export type Hardware = z.infer<typeof Hardware>;

export const Preferences = z.object({
  scaling: z.enum(["auto", "whole", "fill"]),
  keys: z.enum(["characters", "positions", "joystick"]),
  mouse: z.enum(["follow", "capture"]),
  sound: z.boolean(),
  /** Characters a second. With 0 the printer is never busy. */
  printerSpeed: z.int().min(0).max(1_000_000),
});
export type Preferences = z.infer<typeof Preferences>;

export const KeptDrive = z.object({ letter: DriveLetter, path: HostPath, mode: z.enum(["rw", "ro", "cow"]) });
export type KeptDrive = z.infer<typeof KeptDrive>;

const HARDWARE: Hardware = { rom: null, monitor: "mono", kilobytes: 4096 };
const PREFERENCES: Preferences = {
  scaling: "auto",
  keys: "characters",
  mouse: "follow",
  sound: true,
  printerSpeed: 0,
};

function withDefaults<Value extends object>(defaults: Value): (given?: Partial<Value>) => Value {
  return (given) => ({ ...defaults, ...given });
}

/** `settings.json`. Any field may be left out, and fields that a later release adds are kept. */
export const Settings = z.looseObject({
  hardware: Hardware.partial().loose().optional().transform(withDefaults(HARDWARE)),
  preferences: Preferences.partial().loose().optional().transform(withDefaults(PREFERENCES)),
  drives: z.array(KeptDrive).default([]),
});
export type Settings = z.infer<typeof Settings>;
