import { DIRECTORY_ENTRY_SIZE } from "../../../sdk/disk/layout.ts";
import { TosError } from "../../../sdk/errors.ts";
import { shortName, upperCase } from "../names.ts";
import { Attribute, type Stamp, type VolumePath } from "../volume.ts";
import { Slot } from "./slot.ts";
import type { Fat } from "./table.ts";

/** What `..` holds in a folder just below the root. */
const ROOT_CLUSTER = 0;

/** A file, a folder or the label, with the slots that hold its Windows long name. */
export interface Item {
  readonly slot: Slot;
  readonly longName: readonly Slot[];
}

/** A folder on a FAT disk, within one transaction. */
export class FatDirectory {
  constructor(private readonly fat: Fat, readonly cluster = ROOT_CLUSTER) {}

  /** Makes an empty folder inside this one, with no entry for it yet. */
  makeChild(stamp: Stamp): FatDirectory {
    const child = new FatDirectory(this.fat, this.#grow([]));
    child.add().update({ name: ".", attributes: Attribute.folder, stamp, cluster: child.cluster });
    child.add().update({ name: "..", attributes: Attribute.folder, stamp, cluster: this.cluster });
    return child;
  }

  descend(path: VolumePath): FatDirectory {
    return path.reduce((directory: FatDirectory, name) => {
      const entry = directory.find(name)?.slot.read();
      if (!entry || !(entry.attributes & Attribute.folder)) throw new TosError("EPTHNF");
      if (!this.fat.isCluster(entry.cluster)) throw new TosError("EREADF", `the folder ${entry.name} is damaged`);
      return new FatDirectory(this.fat, entry.cluster);
    }, this);
  }

  *items(): Generator<Item> {
    let longName: Slot[] = [];
    for (const slot of this.#slots()) {
      const { kind } = slot;
      if (kind === "end") return;
      if (kind === "item" || kind === "label") yield { slot, longName };
      longName = kind === "long name" ? [...longName, slot] : [];
    }
  }

  find(typed: string): Item | undefined {
    const name = shortName(typed);
    return this.items().find(({ slot }) => upperCase(slot.name) === name && slot.kind === "item");
  }

  /** The first free slot, cleared. EACCDN if there is no room for one. */
  add(): Slot {
    const slots = this.#slots();
    for (const slot of slots) {
      const { kind } = slot;
      if (kind !== "end" && kind !== "deleted") continue;
      // What follows the end need not be blank, and must not come to life.
      if (kind === "end") slots.next().value?.clear();
      slot.clear();
      return slot;
    }
    if (this.cluster === ROOT_CLUSTER) throw new TosError("EACCDN", "the root folder is full");
    return new Slot(this.fat.sectors, this.fat.sectorOf([this.#grow(this.fat.chain(this.cluster))], 0), 0);
  }

  setParent(parent: FatDirectory): void {
    this.#slots().find((slot) => slot.kind === "dots" && slot.name === "..")?.update({ cluster: parent.cluster });
  }

  /** Rewrites the folder with the label, then `first`, then the rest, and with no gaps between them. */
  reorder(first: readonly Item[]): void {
    const items = [...this.items()];
    const ordered = [...items.filter(({ slot }) => slot.kind === "label"), ...first, ...items];
    const unique = new Map(ordered.map((item) => [`${item.slot.sector}/${item.slot.offset}`, item]));
    const entries = [...unique.values()].flatMap(({ slot, longName }) =>
      [...longName, slot].map(({ bytes }) => bytes.slice())
    );
    let index = 0;
    for (const slot of this.#slots()) {
      if (slot.kind === "end") break;
      if (slot.kind !== "dots") index < entries.length ? slot.bytes = entries[index++] : slot.clear();
    }
  }

  /** Adds a blank cluster to a chain, and returns it. */
  #grow(chain: number[]): number {
    const { length } = chain;
    this.fat.extend(chain, 1);
    if (chain.length === length) throw new TosError("EACCDN", "the disk is full");
    for (const sector of this.#sectorsOf(chain.slice(length))) this.fat.sectors.blank(sector);
    return chain[length];
  }

  *#slots(): Generator<Slot, undefined> {
    const { fatStart, sectorsPerFat, rootSectors, sectorSize } = this.fat.layout;
    const sectors = this.cluster === ROOT_CLUSTER
      ? Array.from({ length: rootSectors }, (_, index) => fatStart + sectorsPerFat + index)
      : this.#sectorsOf(this.fat.chain(this.cluster));
    for (const sector of sectors) {
      for (let offset = 0; offset < sectorSize; offset += DIRECTORY_ENTRY_SIZE) {
        yield new Slot(this.fat.sectors, sector, offset);
      }
    }
  }

  #sectorsOf(chain: readonly number[]): number[] {
    const length = chain.length * this.fat.layout.sectorsPerCluster;
    return Array.from({ length }, (_, index) => this.fat.sectorOf(chain, index));
  }
}
