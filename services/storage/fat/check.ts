import { FIRST_CLUSTER, type Layout } from "../../../sdk/disk/layout.ts";
import { InputError } from "../../../sdk/errors.ts";
import { Attribute } from "../volume.ts";
import { FatDirectory } from "./directory.ts";
import { type SectorDevice, Transaction } from "./sectors.ts";
import { Fat } from "./table.ts";

interface Visit {
  readonly directory: FatDirectory;
  readonly name: string;
  readonly parent?: Visit;
}

/**
 * Refuses a disk on which TOS would go round for ever, or whose files lie past its end. `claimedClusters` is how many
 * its boot sector promises. Each cluster is visited once, however the chains cross.
 */
export function checkFileSystem(device: SectorDevice, layout: Layout, claimedClusters: number): void {
  const fatAt = (fatStart: number): Fat => new Fat(new Transaction(device, { ...layout, fatStart }));
  const copies = Array.from({ length: layout.fats }, (_, copy) => ({
    fat: fatAt(layout.fatStart - copy * layout.sectorsPerFat),
    walkers: new Uint32Array(layout.clusters + FIRST_CLUSTER),
  }));
  const [{ fat }] = copies;
  let walker = 0;

  /** Returns whether the chain is all its own. */
  function follow(first: number, { fat, walkers }: typeof copies[number], path: () => string): boolean {
    let cluster = first;
    for (; fat.isCluster(cluster) && !walkers[cluster]; cluster = fat.next(cluster)) walkers[cluster] = walker;
    if (walkers[cluster] === walker) throw damage(`its FAT has a loop in ${path()}`);
    if (cluster >= walkers.length && cluster < claimedClusters + FIRST_CLUSTER) {
      throw new InputError(`the image is truncated: ${path()} lies past its end`);
    }
    return fat.isCluster(first) && !fat.isCluster(cluster);
  }

  const folders = new Map<number, Visit>([[0, { directory: new FatDirectory(fat), name: "" }]]);
  for (const parent of folders.values()) {
    for (const { slot } of parent.directory.items()) {
      const { name, cluster, attributes } = slot.read();
      if (attributes & Attribute.label) continue;
      const visit = { directory: new FatDirectory(fat, cluster), name, parent };
      walker++;
      const [isOwn] = copies.map((copy) => follow(cluster, copy, () => pathOf(visit)));
      if (!slot.isFolder) continue;
      if (isOwn) folders.set(cluster, visit);
      else if (ancestry(parent).includes(folders.get(cluster)!)) throw damage(`its folders loop at ${pathOf(visit)}`);
    }
  }
}

function ancestry(visit: Visit | undefined): Visit[] {
  const line: Visit[] = [];
  for (; visit; visit = visit.parent) line.push(visit);
  return line;
}

/** Names come from the disk, so they are kept to plain ASCII for the terminal. */
function pathOf(visit: Visit): string {
  return ancestry(visit).reverse().map(({ name }) => name).join("\\").replace(/[^ -~]/g, "?");
}

function damage(what: string): InputError {
  return new InputError(`the disk is damaged: ${what}; repair a copy with fsck.fat`);
}
