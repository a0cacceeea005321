import { Buffer } from "node:buffer";
import { causeOf } from "./host.ts";
import { Status } from "./status.ts";

const SIGPIPE = 13;
const FULL_PIPE_NAP_MS = 2;

type Channel = typeof Deno.stdout | typeof Deno.stderr;

const encoder = new TextEncoder();
let pending: { channel: Channel; chunks: Uint8Array[] } | undefined;
const failed = new Set<Channel>();
let onFailure: (status: number) => void = Deno.exit;

/** Says what to do when output is lost: its reader has gone, as `head` does, or its disk is full. */
export function whenOutputFails(action: (status: number) => void): void {
  onFailure = action;
}

/** Writes in order across both channels, gathering what one slice of the machine produces into one system call. */
export function write(channel: Channel, content: string | Uint8Array): void {
  if (pending && pending.channel !== channel) flush();
  if (failed.has(channel)) return;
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
    failed.add(channel);
    if (error instanceof Deno.errors.BrokenPipe) return onFailure(Status.signalBase + SIGPIPE);
    say(`the output cannot be written: ${causeOf(error as Error)}`);
    flush();
    onFailure(Status.failure);
  }
}

export function writeAll(file: { writeSync(bytes: Uint8Array): number }, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += file.writeSync(bytes.subarray(written));
    } catch (error) {
      // A parent such as Node may have made the pipe non-blocking, and be slow to read it.
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_NAP_MS);
    }
  }
}

/** Text from a guest, a file or a plugin, with nothing left in it that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** One of Trapline's own messages. */
export function say(message: string): void {
  write(Deno.stderr, `trapline: ${printable(message)}\n`);
}
