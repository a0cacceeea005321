/** A tree of files under the host's own names: the real one, or an overlay on it. Failures are `TosError`s. */
export interface HostFolder {
  /** Every name that is taken, including those that have no facts. */
  names(): string[];
  /** Changes when a name comes or goes, as finely as the host's clock allows. */
  version(): number;
  /** Undefined for what is missing and for what guests must not reach: pipes, devices and links that lead outside. */
  facts(name: string): Facts | undefined;
  folder(name: string): HostFolder;
  open(name: string, writing: boolean): HostFile;
  /** Fails if the name is taken. */
  create(name: string): HostFile;
  /** Writes a whole file, atomically. */
  replace(name: string, bytes: Uint8Array): void;
  makeFolder(name: string, modified: Date): void;
  /** Removes a file or an empty folder. */
  remove(name: string): void;
  move(name: string, destination: this, newName: string): void;
  setReadOnly(name: string, readOnly: boolean): void;
  freeBytes(): number;
}

export interface Facts {
  readonly isFolder: boolean;
  readonly size: number;
  readonly modified: Date;
  readonly readOnly: boolean;
}

export interface HostFile {
  size(): number;
  read(position: number, length: number): Uint8Array;
  /** Returns how many bytes fitted. */
  write(position: number, bytes: Uint8Array): number;
  empty(): void;
  modified(): Date;
  setModified(date: Date): void;
  close(): void;
}
