import { Buffer } from "node:buffer";
import { Ascii } from "../sdk/ascii.ts";
import { causeOf } from "./host.ts";
import { Status } from "./status.ts";

const SIGPIPE = 13;
/** The least that POSIX allows for PIPE_BUF. */
const ATOMIC_PIPE_BYTES = 512;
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

/** Writes in order across both channels, gathering what one slice of the machine produces into few system calls. */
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
    send(channel, Buffer.concat(chunks));
  } catch (error) {
    failed.add(channel);
    if (error instanceof Deno.errors.BrokenPipe) return onFailure(Status.signalBase + SIGPIPE);
    say(`the output cannot be written: ${causeOf(error as Error)}`);
    flush();
    onFailure(Status.failure);
  }
}

/** False, after a nap, if the channel is a non-blocking pipe that is full. */
function offer(channel: Channel, bytes: Uint8Array): boolean {
  try {
    channel.writeSync(bytes);
    return true;
  } catch (error) {
    if (!(error instanceof Deno.errors.WouldBlock)) throw error;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_NAP_MS);
    return false;
  }
}

/**
 * Deno does not say how much of a refused write went out, so each piece is one that a pipe takes whole or not at all.
 * Whole lines go straight to the pipe. Anything else waits in stdout's line buffer, and an empty write flushes that.
 */
function send(channel: Channel, bytes: Uint8Array): void {
  for (let sent = 0; sent < bytes.length;) {
    const most = bytes.subarray(sent, sent + ATOMIC_PIPE_BYTES), linesEnd = most.lastIndexOf(Ascii.lineFeed) + 1;
    const piece = linesEnd > 0 ? most.subarray(0, linesEnd) : most;
    const retry = linesEnd === 0 && channel === Deno.stdout ? new Uint8Array() : piece;
    for (let taken = offer(channel, piece); !taken;) taken = offer(channel, retry);
    sent += piece.length;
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
