import { connect, type Link } from "../../page/link.ts";
import { LONGEST_PASTE } from "../../protocol.ts";
import type { InputProtocol } from "./messages.ts";

export const input: Link<InputProtocol> = connect("input");

/** One character too many is enough for the server to refuse it by name. */
export function paste(text: string): Promise<void> {
  return input.ask("paste", text.slice(0, LONGEST_PASTE + 1));
}
