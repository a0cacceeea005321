import type { Link } from "../link.ts";
import { covers, PermissionError } from "../protocol.ts";

let connected: Link | undefined;

/** Views are reached through "trapline/views", not the host, so that only a plugin which shows one loads Preact. */
export function connectViews(link: Link): void {
  connected = link;
}

/** Throws unless this is a plugin's process, and it may show views. */
export function viewsLink(): Link {
  if (!connected) {
    throw new Error("views can only be shown by a running plugin; tests reach them with trapline/testing");
  }
  if (!covers(connected.briefing.grants, "views")) throw new PermissionError("views");
  return connected;
}
