import { connect, type Link } from "../../page/link.ts";
import type { PluginsProtocol } from "./messages.ts";

export const plugins: Link<PluginsProtocol> = connect<PluginsProtocol>("plugins");
