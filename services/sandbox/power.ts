import { z } from "zod";
import type { Plugin } from "./plugin.ts";

/** What a permission allows, in words that follow "This plugin may". */
export type PermissionWords = string | {
  /** None if the permission must be narrowed. */
  readonly all?: string;
  /** For `PERMISSION:DETAIL`. None if there is no such detail. */
  narrowed(detail: string): string | undefined;
};

export interface Request {
  readonly schema: z.ZodType;
  readonly needs: (args: never) => readonly string[];
  readonly serve: (args: never) => unknown;
}

/** One thing that the host lends to plugins. Its other half, of the same name, is in sdk/plugin/powers. */
export interface Power {
  readonly permissions: Readonly<Record<string, PermissionWords>>;
  /** The requests that one plugin may make. What must be undone when it ends goes on `plugin.cleanUp`. */
  lend(plugin: Plugin): Readonly<Record<string, Request>>;
}

/** For a request that needs no permission. */
export const FREE: readonly string[] = [];

/**
 * `serve` runs with the machine at rest, once the arguments and the grants have been checked. It gives JSON, or a promise
 * of it. A `TosError`, an `InputError` or a `RangeError` from it is thrown in the plugin.
 */
export function request<Shape extends z.ZodRawShape, Args = z.output<z.ZodObject<Shape>>>(
  shape: Shape,
  needs: string | readonly string[] | ((args: NoInfer<Args>) => readonly string[]),
  serve: (args: NoInfer<Args>) => unknown,
): Request {
  let schema: z.ZodType | undefined;
  return {
    // Built on first use: most plugins make few kinds of request.
    get schema(): z.ZodType {
      return schema ??= z.strictObject(shape);
    },
    needs: typeof needs === "function" ? needs : () => [needs].flat(),
    serve,
  };
}

export const id = z.int().positive();
/** Signed or unsigned. */
export const long = z.int().min(-(2 ** 31)).max(2 ** 32 - 1);
export const word = z.int().min(-(2 ** 15)).max(2 ** 16 - 1);
export const address = z.int().min(0).max(2 ** 32 - 1);

/** Bytes travel as base64. */
export const bytes: z.ZodType<Uint8Array, string> = z.string().transform((text, context) => {
  try {
    return Uint8Array.fromBase64(text);
  } catch {
    context.addIssue("expected bytes");
    return z.NEVER;
  }
});
