import { connect, type Link } from "../../page/link.ts";
import type { InputProtocol } from "./messages.ts";

export const input: Link<InputProtocol> = connect("input");
