import type { Context, Feature } from "../../server/feature.ts";
import { COMMANDS, type PreferencesProtocol } from "./messages.ts";

export function servePreferences({ home: { settings } }: Context): Feature<PreferencesProtocol> {
  return {
    name: "preferences",
    schemas: COMMANDS,
    commands: {
      change: (changes) => settings.update(({ preferences }) => ({ preferences: { ...preferences, ...changes } })),
    },
    state: () => settings.value.preferences,
  };
}
