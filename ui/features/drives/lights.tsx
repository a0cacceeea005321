import { computed, type ReadonlySignal } from "@preact/signals";
import type { VNode } from "preact";
import { connect, type Link } from "../../page/link.ts";
import type { DrivesProtocol, DriveState } from "./messages.ts";

export const drives: Link<DrivesProtocol> = connect("drives");

/** Every drive by its letter. A: and B: are there even when they are empty. */
export const bays: ReadonlySignal<[string, DriveState | undefined][]> = computed(() => [
  ...new Map([["A", undefined], ["B", undefined], ...drives.state.value?.drives.map(byLetter) ?? []]),
]);

function byLetter(drive: DriveState): [string, DriveState | undefined] {
  return [drive.letter, drive];
}

export function DriveLights(): VNode {
  return (
    <ul class="lights" aria-label="Drives">
      {bays.value.map(([letter, drive]) => (
        <li key={letter} title={drive?.path}>
          <span class={drives.state.value?.lit.includes(letter) ? "light lit" : "light"} />
          <b>{letter}:</b>
          <span class="clipped">{drive?.name ?? "empty"}</span>
        </li>
      ))}
    </ul>
  );
}
