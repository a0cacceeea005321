/** A frame on the wire: as compact as the ST keeps it. Both ends are on one computer, so numbers keep its byte order. */
import { type Capture, type Resolution, SCREEN_BYTES } from "../../../kernel/bus/picture.ts";
import { Channel } from "../../protocol.ts";

const COLORS = 16;
const Offset = { resolution: 1, palette: 4, screen: 36, changes: 36 + SCREEN_BYTES } as const;

export function encodeFrame({ resolution, screen, palette, changes }: Capture): Uint8Array {
  const bytes = new Uint8Array(Offset.changes + changes.byteLength);
  bytes.set([Channel.frame, resolution]);
  new Uint16Array(bytes.buffer, Offset.palette).set(palette);
  bytes.set(screen, Offset.screen);
  new Uint32Array(bytes.buffer, Offset.changes).set(changes);
  return bytes;
}

export function decodeFrame(buffer: ArrayBuffer): Capture {
  return {
    resolution: new Uint8Array(buffer)[Offset.resolution] as Resolution,
    palette: new Uint16Array(buffer, Offset.palette, COLORS),
    screen: new Uint8Array(buffer, Offset.screen, SCREEN_BYTES),
    changes: new Uint32Array(buffer, Offset.changes),
  };
}
