import { Buffer } from "node:buffer";
import { Status } from "./status.ts";

const SIGPIPE = 13;

type Channel = typeof Deno.stdout | typeof Deno.stderr;

const encoder = new TextEncoder();
let pending: { channel: Channel; chunks: Uint8Array[] } | undefined;
let onBrokenPipe: (status: number) => void = Deno.exit;

/** Says what to do when the reader of stdout has gone, as `head` does. */
export function whenPipeBreaks(action: (status: number) => void): void {
  onBrokenPipe = action;
}

/** Writes in order across both channels, gathering what one slice of the machine produces into one system call. */
export function write(channel: Channel, content: string | Uint8Array): void {
  if (pending && pending.channel !== channel) flush();
  if (!pending) queueMicrotask(flush);
  (pending ??= { channel, chunks: [] }).chunks.push(typeof content === "string" ? encoder.encode(content) : content);
}

export function flush(): void {
  if (!pending) return;
  const { channel, chunks } = pending;
  pending = undefined;
  try {
    writeAll(channel, Buffer.concat(chunks));
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
    onBrokenPipe(Status.signalBase + SIGPIPE);
  }
}

export function writeAll(file: { writeSync(bytes: Uint8Array): number }, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += file.writeSync(bytes.subarray(written));
}

/** Text from a guest, a file or a plugin, with nothing left in it that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** One of Trapline's own messages. */
export function say(message: string): void {
  write(Deno.stderr, `trapline: ${printable(message)}\n`);
}
