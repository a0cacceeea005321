import { z } from "zod";
import { Hardware, HostPath } from "../../../services/home/settings.ts";
import { DiskId } from "../../../services/home/shelf.ts";

export const COMMANDS = {
  /** An image, a zip, or a folder with any number of them. */
  add: HostPath,
  addBlank: z.undefined(),
  /** Puts it in A: and switches on the machine that it remembers. */
  start: DiskId,
  insert: z.strictObject({ id: DiskId, letter: z.enum(["A", "B"]) }),
  remember: z.strictObject({ id: DiskId, hardware: Hardware }),
  revert: DiskId,
  remove: DiskId,
};

export interface DiskState {
  readonly id: string;
  readonly name: string;
  readonly path: string;
  readonly hardware?: Hardware;
  /** Whether it differs from its original. */
  readonly written: boolean;
  readonly drive?: string;
}

export interface ShelfProtocol {
  name: "shelf";
  commands: typeof COMMANDS;
  /** A disk as it is now is the file with its id. */
  state: readonly DiskState[];
}
