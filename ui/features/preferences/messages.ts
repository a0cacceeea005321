import { Preferences } from "../../../services/home/settings.ts";

export const COMMANDS = { change: Preferences.partial().strict() };

export interface PreferencesProtocol {
  name: "preferences";
  commands: typeof COMMANDS;
  state: Preferences;
}
