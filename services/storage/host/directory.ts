import { encodeAtari } from "../../../sdk/charset.ts";
import { TosError } from "../../../sdk/errors.ts";
import { PRIVATE_PREFIX } from "../atomic.ts";
import { shortName } from "../names.ts";
import { toStamp } from "../stamp.ts";
import { Attribute, type Entry, type Stamp } from "../volume.ts";
import { Aliases, hostText } from "./aliases.ts";
import { noNotes, type Notes, NOTES_FILE, readNotes, writeNotes } from "./notes.ts";
import type { Facts, HostFolder } from "./tree.ts";

export const LARGEST_FILE = 0x7fffffff;
const LONGEST_NAME = 12;
const NOTED_BITS = Attribute.hidden | Attribute.system;

/** Smaller folders are read again at every use: the host's clock is too coarse to show every change. */
const BIG_FOLDER = 200;
const TRUSTED_MILLISECONDS_PER_NAME = 0.1;

export interface Found {
  readonly directory: Directory;
  readonly hostName: string;
  readonly facts: Facts;
}

/** One host folder as the guest sees it: 8.3 names, an order and attributes. */
export class Directory {
  readonly #aliases = new Aliases();
  readonly #children = new Map<string, Directory>();
  /** Kept in memory alone: copying from a floppy sets this bit on every file, which is no reason to leave notes. */
  readonly #archived = new Set<string>();
  #notes = noNotes();
  #version = NaN;
  #trustedUntil = 0;

  /** As on a disk, a folder's stamp stays the same while its files change. */
  constructor(readonly host: HostFolder, readonly stamp: Stamp) {}

  get label(): string | undefined {
    const { label } = this.#notes;
    return label ? shortName(String.fromCharCode(...encodeAtari(label.slice(0, LONGEST_NAME)))) : undefined;
  }

  find(typed: string): Found | undefined {
    this.#refreshIfStale();
    return this.#found(this.#aliases.resolve(typed));
  }

  findHostName(hostName: string): Found | undefined {
    this.#refresh();
    const known = this.#aliases.hostNames();
    const folded = (name: string): string => name.normalize("NFC").toLowerCase();
    return this.#found(known.includes(hostName) ? hostName : known.find((name) => folded(name) === folded(hostName)));
  }

  list(): Found[] {
    this.#refresh();
    return this.#inOrder(this.#notes.order).flatMap((hostName) => this.#found(hostName) ?? []);
  }

  enter({ hostName, facts }: Found): Directory {
    let child = this.#children.get(hostName);
    if (!child) {
      this.#children.set(hostName, child = new Directory(this.host.folder(hostName), toStamp(facts.modified)));
    }
    return child;
  }

  entry(found: Found): Entry {
    const { hostName, facts } = found;
    return {
      name: this.#aliases.guestName(hostName)!,
      attributes: (facts.isFolder ? Attribute.folder : 0) | (facts.readOnly ? Attribute.readOnly : 0) |
        (this.#archived.has(hostName) ? Attribute.archive : 0) |
        (this.#notes.attributes.get(hostName) ?? 0) & NOTED_BITS,
      stamp: facts.isFolder ? this.enter(found).stamp : toStamp(facts.modified),
      size: Math.min(facts.size, LARGEST_FILE),
    };
  }

  /** Records a name that the guest has just made on the host. */
  added(hostName: string, guestName: string): void {
    this.#aliases.add(hostName, guestName);
    this.#version = this.host.version();
  }

  /** Records that the guest has just taken a name away. A `successor` inherits its place in the order. */
  removed(hostName: string, successor?: string): void {
    this.#aliases.remove(hostName);
    this.#children.delete(hostName);
    this.#archived.delete(hostName);
    this.#version = this.host.version();
    if (!this.#notes.order.includes(hostName) && !this.#notes.attributes.has(hostName)) return;
    const order = this.#notes.order.flatMap((name) => name === hostName ? successor ?? [] : name);
    this.#note({ order, attributes: this.#attributesWith(hostName, 0) });
  }

  setAttributes({ hostName, facts }: Found, attributes: number): void {
    if ((this.#notes.attributes.get(hostName) ?? 0) !== (attributes & NOTED_BITS)) {
      this.#note({ attributes: this.#attributesWith(hostName, attributes & NOTED_BITS) });
    }
    const readOnly = (attributes & Attribute.readOnly) !== 0;
    if (!facts.isFolder && readOnly !== facts.readOnly) this.host.setReadOnly(hostName, readOnly);
    attributes & Attribute.archive ? this.#archived.add(hostName) : this.#archived.delete(hostName);
  }

  setLabel(label: string): void {
    this.#refresh();
    this.#note({ label: hostText(label) });
  }

  reorder(names: readonly string[]): void {
    this.#refresh();
    const first = names.filter((name) => name !== this.label || this.#aliases.resolve(name)).map((name) => {
      const hostName = this.#aliases.resolve(name);
      if (hostName === undefined) throw new TosError("EFILNF");
      return hostName;
    });
    const order = this.#inOrder([...first, ...this.#notes.order]);
    const isDefault = this.#inOrder([]).every((hostName, index) => hostName === order[index]);
    this.#note({ order: isDefault ? [] : order });
  }

  /** Clears away the notes of a folder that is about to be removed; EACCDN if it holds anything else. */
  vacate(): void {
    const names = this.host.names();
    if (names.some((name) => name !== NOTES_FILE)) throw new TosError("EACCDN", "the folder is not empty");
    if (names.length > 0) this.host.remove(NOTES_FILE);
  }

  /** Those of `first` that exist, then the rest by their 8.3 names. */
  #inOrder(first: readonly string[]): string[] {
    const guestName = (hostName: string): string => this.#aliases.guestName(hostName) ?? "";
    const sorted = this.#aliases.hostNames().sort((a, b) => guestName(a) < guestName(b) ? -1 : 1);
    return [...new Set([...first.filter(guestName), ...sorted])];
  }

  #found(hostName: string | undefined): Found | undefined {
    if (hostName === undefined) return undefined;
    const facts = this.host.facts(hostName);
    return facts && { directory: this, hostName, facts };
  }

  #attributesWith(hostName: string, bits: number): Map<string, number> {
    const attributes = new Map(this.#notes.attributes);
    bits ? attributes.set(hostName, bits) : attributes.delete(hostName);
    return attributes;
  }

  #note(changes: Partial<Notes>): void {
    const notes = { ...this.#notes, ...changes };
    writeNotes(this.host, notes);
    this.#notes = notes;
    this.#version = this.host.version();
  }

  #refreshIfStale(): void {
    const trusted = this.#aliases.size > BIG_FOLDER && performance.now() < this.#trustedUntil;
    if (!trusted || this.#version !== this.host.version()) this.#refresh();
  }

  #refresh(): void {
    this.#version = this.host.version();
    const names = this.host.names();
    this.#aliases.update(names.filter((name) => !name.toLowerCase().startsWith(PRIVATE_PREFIX)));
    this.#notes = names.includes(NOTES_FILE) ? readNotes(this.host) : noNotes();
    for (const name of this.#children.keys()) if (!this.#aliases.guestName(name)) this.#children.delete(name);
    this.#trustedUntil = performance.now() + names.length * TRUSTED_MILLISECONDS_PER_NAME;
  }
}
