import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PROJECT_ROOT } from "../host.ts";

interface DenoConfig {
  readonly imports: Readonly<Record<string, string>>;
  readonly compilerOptions: object;
  readonly nodeModulesDir: "none";
}

export function projectUrl(path: string): string {
  return new URL(path, pathToFileURL(join(PROJECT_ROOT, "/"))).href;
}

/** A deno.json that resolves "trapline/..." from any folder, with the libraries that those modules import. */
export function editorConfig(): DenoConfig {
  const { imports, compilerOptions }: DenoConfig = JSON.parse(Deno.readTextFileSync(join(PROJECT_ROOT, "deno.json")));
  const absolute = Object.entries(imports).map((
    [name, target],
  ) => [name, target.startsWith(".") ? projectUrl(target) : target]);
  return {
    imports: Object.fromEntries(absolute),
    compilerOptions: { ...compilerOptions, noUnusedLocals: false },
    nodeModulesDir: "none",
  };
}
