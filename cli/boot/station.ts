import type { Hardware } from "../../services/home/settings.ts";
import type { Registry } from "../../services/sandbox/registry.ts";
import { isAutoDisk } from "../../services/storage/auto-disk.ts";
import { openSandbox } from "../plugins.ts";
import { connectPorts } from "../ports.ts";
import { Station } from "../station.ts";
import type { BootOptions } from "./command.ts";

/** One machine for the page, with what the command line connects to it. The page brings the drives. */
export async function openStation(
  options: BootOptions,
  plugins: Registry,
  { rom, monitor, kilobytes }: Hardware,
  loadState: string | undefined,
  cleanUp: AsyncDisposableStack,
): Promise<Station> {
  const hardware = { rom: rom ?? undefined, monitor, memory: kilobytes * 1024 };
  // Trapline's own C: is always there, and must not keep a game from starting. A C: that the user names does, as on an ST.
  const hasOwnC = options.drive.some(({ letter }) => letter === "C");
  const prefersFloppy = (): boolean => !hasOwnC && !options.safe && isAutoDisk(station.drives.get("A"));
  const station = await Station.open({ ...options, ...hardware, loadState, boot: true, prefersFloppy, drive: [] });
  cleanUp.defer(() => station.close());
  cleanUp.use(await connectPorts(station.system, options));
  plugins.attach(cleanUp.adopt(openSandbox(station.system, options, plugins.dataFolder), (sandbox) => sandbox.close()));
  return station;
}
