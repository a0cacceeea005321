import { FLOPPY_SECTOR_SIZE, type Geometry, locate, sectorCount } from "./geometry.ts";

/** Sectors from the start of one side of a track. */
export interface TrackRun {
  readonly place: Readonly<Record<"track" | "side" | "sector", number>>;
  readonly count: number;
  /** Where their bytes lie in an image. */
  readonly start: number;
  readonly end: number;
}

/** The runs that hold a disk's first `sectors` logical sectors, in order. */
export function tracksOf(geometry: Geometry, sectors: number = sectorCount(geometry)): TrackRun[] {
  const { sectorsPerTrack } = geometry;
  return Array.from({ length: Math.ceil(sectors / sectorsPerTrack) }, (_, index) => {
    const first = index * sectorsPerTrack, count = Math.min(sectorsPerTrack, sectors - first);
    const [track, side, sector] = locate(first, geometry), start = first * FLOPPY_SECTOR_SIZE;
    return { place: { track, side, sector }, count, start, end: start + count * FLOPPY_SECTOR_SIZE };
  });
}
