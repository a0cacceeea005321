import type { Host } from "trapline/plugin";

export const Kilobytes = { least: 1, usual: 64, most: 4096 } as const;

export function isSize(kilobytes: unknown): kilobytes is number {
  return typeof kilobytes === "number" && Number.isInteger(kilobytes) && kilobytes >= Kilobytes.least &&
    kilobytes <= Kilobytes.most;
}

/** The buffer's size in K. */
export function storedSize(host: Host): number {
  const { kilobytes } = host.settings;
  if (isSize(kilobytes)) return kilobytes;
  host.log(`the setting "kilobytes" must be from ${Kilobytes.least} to ${Kilobytes.most}; using ${Kilobytes.usual}`);
  return Kilobytes.usual;
}
