import { signal } from "@preact/signals";
import type { VNode } from "preact";
import type { Notice } from "../protocol.ts";
import { IconButton } from "./widgets.tsx";

const SHOWN_MS = { info: 6000, error: 20_000 } as const;
const MOST_SHOWN = 3;

const notices = signal<readonly Notice[]>([]);

function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export function show(notice: Notice): void {
  notices.value = [...notices.value.filter(({ text }) => text !== notice.text), notice].slice(-MOST_SHOWN);
  setTimeout(() => dismiss(notice), SHOWN_MS[notice.tone]);
}

export function Notices(): VNode {
  return (
    <div class="notices" role="log" aria-label="Notices">
      {notices.value.map((notice) => (
        <div key={notice.text} class={`notice ${notice.tone}`}>
          <p>{notice.text}</p>
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
