import { type Host, TosError } from "trapline/plugin";
import { emptySystemArea } from "trapline/sdk/disk/blank.ts";
import { FLOPPY_SECTOR_SIZE, logicalGeometry, sectorCount } from "trapline/sdk/disk/geometry.ts";
import { layoutOf } from "trapline/sdk/disk/layout.ts";
import { tracksOf } from "trapline/sdk/disk/tracks.ts";

/** Empties the root folder and the FATs, keeps the boot sector, and gives the free bytes. */
export function wipe(sectors: Host["sectors"], drive: "A" | "B"): number {
  const boot = sectors.read({ drive, track: 0, side: 0, sector: 1 });
  const geometry = logicalGeometry(boot, sectors.disk(drive)!);
  const layout = layoutOf(boot, sectorCount(geometry) * FLOPPY_SECTOR_SIZE);
  if (layout?.sectorSize !== FLOPPY_SECTOR_SIZE) {
    throw new TosError("EMEDIA", `drive ${drive}: the disk is damaged, or has no file system`);
  }
  const area = emptySystemArea(boot, layout);
  // Backwards, so that a failure leaves no entry whose clusters are marked free.
  for (const { place, start, end } of tracksOf(geometry, layout.dataStart).reverse()) {
    sectors.write({ drive, ...place }, area.subarray(start, end));
  }
  return layout.clusters * layout.sectorsPerCluster * layout.sectorSize;
}
