import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
// Imported so that Deno has fetched it by the time that a plugin, which may fetch nothing, wants it.
import "preact";
import { InputError } from "../../sdk/errors.ts";
import { attempt } from "../storage/host-calls.ts";

const SDK = new URL("../../sdk/", import.meta.url);
const WARDEN = new URL("warden.ts", import.meta.url);
/** What Deno maps as writable data before it runs anything. */
const DENO_BASE_MB = 544;

/** What a plugin may import by name. */
export function pluginImports(): Record<string, string> {
  return {
    "trapline/plugin": new URL("plugin.ts", SDK).href,
    "trapline/views": new URL("views.ts", SDK).href,
    "trapline/sdk/": SDK.href,
    "preact": import.meta.resolve("preact"),
    "preact/hooks": import.meta.resolve("preact/hooks"),
    "preact/jsx-runtime": import.meta.resolve("preact/jsx-runtime"),
    "zod": import.meta.resolve("zod"),
  };
}

function variable(name: string): string | undefined {
  return attempt(() => Deno.env.get(name)) || undefined;
}

function onPath(program: string): string | undefined {
  const candidates = (variable("PATH") ?? "").split(delimiter).map((folder) => join(folder, program));
  return candidates.find((path) => attempt(() => Deno.statSync(path).isFile));
}

/**
 * The plugins' own DENO_DIR, for compiled code. Where Deno would keep `localStorage` and `caches`, which ask for no
 * permission, there is a plain file, so that not even a worker can use them.
 */
function cacheFolder(): { folder: string; deadEnd: string } {
  const prepare = (folder: string): string => {
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    Deno.writeTextFileSync(join(folder, "location_data"), "");
    return folder;
  };
  const usual = (): string =>
    variable("DENO_DIR") ?? variable("XDG_CACHE_HOME") ?? variable("LOCALAPPDATA") ?? join(variable("HOME")!, ".cache");
  const folder = attempt(() => prepare(join(usual(), "trapline-plugins"))) ??
    prepare(Deno.makeTempDirSync({ prefix: "trapline-plugins-" }));
  return { folder, deadEnd: join(folder, "location_data") };
}

let cache: ReturnType<typeof cacheFolder> | undefined;

/** Whether the system itself can cap a process's memory, and end it with its parent. */
export function hasLinuxLimits(): boolean {
  return Deno.build.os === "linux" && onPath("prlimit") !== undefined && onPath("setpriv") !== undefined;
}

/** Runs Deno. Its permission to do so names programs, and so knows no path to itself. */
export function denoCommand(args: readonly string[], options: Deno.CommandOptions): Deno.Command {
  if (hasLinuxLimits()) return new Deno.Command("prlimit", { ...options, args: ["--", Deno.execPath(), ...args] });
  if (!onPath("deno") && !onPath("deno.exe")) throw new InputError("plugins need deno on the PATH");
  return new Deno.Command("deno", { ...options, args: [...args] });
}

/** The process of a plugin: it can read its own folder, the SDK and the SDK's libraries, and do nothing else. */
export function pluginCommand(folder: string, memoryMb: number): Deno.Command {
  const imports = pluginImports();
  const packageOf = (url: string, depth: number): string => join(dirname(fileURLToPath(url)), "../".repeat(depth));
  const readable = [folder, fileURLToPath(SDK), packageOf(imports.preact, 1), packageOf(imports.zod, 0)];
  const deno = [
    "run",
    "--quiet",
    "--no-prompt",
    "--no-remote",
    "--no-npm",
    `--config=${fileURLToPath(new URL("plugin/jsx.json", SDK))}`,
    `--import-map=data:application/json;base64,${new TextEncoder().encode(JSON.stringify({ imports })).toBase64()}`,
    `--allow-read=${readable.map((path) => path.replaceAll(",", ",,")).join(",")}`,
    `--v8-flags=--max-old-space-size=${memoryMb},--max-semi-space-size=2`,
    fileURLToPath(new URL("plugin/runner.ts", SDK)),
  ];
  const { folder: DENO_DIR, deadEnd } = cache ??= cacheFolder();
  const zone = variable("TZ");
  const options = {
    cwd: folder,
    clearEnv: true,
    // Out of the terminal's reach: Ctrl-C is for the host, which then ends its plugins in good order.
    detached: Deno.build.os !== "windows",
    env: {
      ...{
        DENO_DIR,
        TMPDIR: deadEnd,
        TMP: deadEnd,
        NO_COLOR: "1",
        DENO_NO_UPDATE_CHECK: "1",
        DENO_NO_PACKAGE_JSON: "1",
      },
      ...zone && { TZ: zone },
    },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  } as const;
  if (!hasLinuxLimits()) {
    const warden = [
      "run",
      "--quiet",
      "--no-config",
      "--allow-run",
      "--allow-read",
      fileURLToPath(WARDEN),
      `${Deno.pid}`,
      `${memoryMb}`,
    ];
    return denoCommand([...warden, ...deno], { ...options, env: { ...options.env, PATH: variable("PATH") ?? "" } });
  }
  // Each of these replaces itself with the next, so the child is the real Deno, and never a package manager's shim.
  const limits = [`--data=${(DENO_BASE_MB + memoryMb) * 2 ** 20}`, "--core=0", "--"];
  const endWithHost = [onPath("setpriv")!, "--pdeathsig=KILL", "--"];
  return new Deno.Command("prlimit", { ...options, args: [...limits, ...endWithHost, Deno.execPath(), ...deno] });
}
