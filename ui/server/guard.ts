/** Who may talk to the server. The page can mount any host folder, so the token is as good as the user's account. */
import { timingSafeEqual } from "node:crypto";

export const LOOPBACK = "127.0.0.1";

export const SECURITY_HEADERS: Readonly<Record<string, string>> = {
  "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

export function newToken(): string {
  return crypto.randomUUID().replaceAll("-", "");
}

/** Another name for this address is DNS rebinding, and another origin is some other site's script. Any port will do, for tunnels. */
export function isOwnPage({ headers }: Request): boolean {
  const host = headers.get("host") ?? "", origin = headers.get("origin");
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host) && (origin === null || origin === `http://${host}`);
}

export function hasToken(url: URL, token: string): boolean {
  const [given, wanted] = [url.searchParams.get("token") ?? "", token].map((text) => new TextEncoder().encode(text));
  return given.length === wanted.length && timingSafeEqual(given, wanted);
}
