import { encodeAtari } from "../charset.ts";

/** Bytes as they travel. Text is put into the ST's character set first. */
export function packBytes(content: Uint8Array | string): string {
  return (typeof content === "string" ? encodeAtari(content) : content).toBase64();
}

/** JSON that may also hold bytes, and whatever `other` can stand in for. */
export function pack(value: unknown, other: (value: unknown) => unknown = (same) => same): string {
  return JSON.stringify([value], (_, item) => item instanceof Uint8Array ? { $bytes: item.toBase64() } : other(item))
    .slice(1, -1);
}

export function unpack<Value>(text: string, other: (value: unknown) => unknown = (same) => same): Value {
  return JSON.parse(
    text,
    (_, item) => typeof item?.$bytes === "string" ? Uint8Array.fromBase64(item.$bytes) : other(item),
  );
}
