/** A .HOT file is plain text, so it holds a salted hash and never the password. */

export const PASSWORD_HASH = /^[0-9a-f]{16}:[0-9a-f]{64}$/;
const SALT_BYTES = 8;
const HASH_BITS = 256;
/** Stored hashes depend on this. */
const ROUNDS = 20_000;

async function hashWith(salt: Uint8Array<ArrayBuffer>, password: string): Promise<string> {
  const key = await crypto.subtle.importKey("raw", new TextEncoder().encode(password), "PBKDF2", false, ["deriveBits"]);
  const bits = await crypto.subtle.deriveBits(
    { name: "PBKDF2", hash: "SHA-256", salt, iterations: ROUNDS },
    key,
    HASH_BITS,
  );
  return `${salt.toHex()}:${new Uint8Array(bits).toHex()}`;
}

/** The salt need not be secret, and `Math.random` keeps a run with a fixed clock repeatable. */
export function hashPassword(password: string): Promise<string> {
  return hashWith(Uint8Array.from({ length: SALT_BYTES }, () => Math.random() * 256), password);
}

export async function isPassword(password: string, hash: string): Promise<boolean> {
  return await hashWith(Uint8Array.fromHex(hash.split(":")[0]), password) === hash;
}
