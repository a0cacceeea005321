import type { Host } from "trapline/plugin";

export default function activate(host: Host): void {
  host.hook("gemdos", "Fopen", (call, next) => call.args.path.endsWith(".KEY") ? -36 : next());
  host.on("vbl", ({ frame }) => frame === 100 && host.log("one hundred frames"));
}
