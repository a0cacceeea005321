import type { Hardware } from "../../services/home/settings.ts";
import { wantsPlugins } from "../plugin-options.ts";
import { connectPorts } from "../ports.ts";
import { Station } from "../station.ts";
import type { BootOptions } from "./command.ts";

/** One machine for the page, with what the command line connects to it. The page brings the drives. */
export async function openStation(
  options: BootOptions,
  { rom, monitor, kilobytes }: Hardware,
  loadState: string | undefined,
  cleanUp: AsyncDisposableStack,
): Promise<Station> {
  const hardware = { rom: rom ?? undefined, monitor, memory: kilobytes * 1024 };
  const station = await Station.open({ ...options, ...hardware, loadState, boot: true, drive: [] });
  cleanUp.defer(() => station.close());
  cleanUp.use(await connectPorts(station.system, options));
  if (wantsPlugins(options) && !options.safe) {
    await (await import("../plugins.ts")).attachPlugins(station, options, undefined, cleanUp);
  }
  return station;
}
