import { connect, type Link } from "../../page/link.ts";
import type { PreferencesProtocol } from "./messages.ts";

export const preferences: Link<PreferencesProtocol> = connect("preferences");
