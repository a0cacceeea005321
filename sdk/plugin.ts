/** "trapline/plugin": the types of the host that a plugin is given, and the tables that most plugins want. */
export type { EventKind, EventOf, IkbdPacket, MachineEvent, TrapVector } from "../kernel/events.ts";
export type { Registers } from "../kernel/guest.ts";
export { formatCall } from "./calls/format.ts";
export { decodeAtari, encodeAtari } from "./charset.ts";
export { TosError, TosErrors } from "./errors.ts";
export { Scancode, Shift } from "./keyboard.ts";
export type { ArgumentsOf, Call, CallHandler, CallName, Next } from "./plugin/calls.ts";
export type { Host } from "./plugin/host.ts";
export { FileAttribute, type FileEntry } from "./plugin/powers/files.ts";
export type { Hook, PacketHandler } from "./plugin/powers/hooks.ts";
export type { Launch } from "./plugin/powers/launching.ts";
export type { RunResult } from "./plugin/powers/programs.ts";
export type { Remote } from "./plugin/powers/services.ts";
export type { Stop, VectorTarget } from "./plugin/powers/vectors.ts";
export { type Json, PermissionError, type Remove } from "./plugin/protocol.ts";
export { SystemVariable } from "./system-variables.ts";
