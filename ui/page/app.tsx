import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { DriveLights } from "../features/drives/lights.tsx";
import { KeyboardHint } from "../features/input/keyboard.tsx";
import { OnScreenKeys } from "../features/input/on-screen-keys.tsx";
import { OVERLAYS, PANELS } from "../features/panels.ts";
import { Approval } from "../features/plugins/approval.tsx";
import { Screen } from "../features/screen/screen.tsx";
import { ViewOwners } from "../features/views/layer.tsx";
import { Confirmation } from "./confirm.tsx";
import { DropTarget } from "./drop.tsx";
import { Icon } from "./icons.tsx";
import { connection } from "./link.ts";
import { Notices } from "./notices.tsx";
import { Toolbar } from "./toolbar.tsx";
import { moveByArrows } from "./widgets.tsx";

const TROUBLES = {
  lost: "Trapline has stopped, or cannot be reached. Your drives and settings are saved.",
  refused: "This address is not that of the running Trapline. Open the one that it printed when it started.",
} as const;

/** The title of the panel that is open, which outlasts a reload. Empty if none is. */
const openPanel = signal(sessionStorage.getItem("panel") ?? PANELS[0].title);
openPanel.subscribe((title) => sessionStorage.setItem("panel", title));

function Sidebar(): VNode {
  const open = PANELS.find(({ title }) => title === openPanel.value);
  return (
    <aside aria-label="Panels">
      <nav aria-label="Panels" onKeyDown={moveByArrows}>
        {PANELS.map(({ title, icon, badge }) => (
          <button
            type="button"
            key={title}
            data-item
            tabIndex={title === (open ?? PANELS[0]).title ? 0 : -1}
            aria-expanded={title === open?.title}
            onClick={() => openPanel.value = title === open?.title ? "" : title}
          >
            <Icon name={icon} />
            {title}
            {badge?.() ? <span class="badge">{badge()}</span> : null}
          </button>
        ))}
      </nav>
      {open && (
        <section key={open.title} class="panel stack" aria-labelledby="panel-title">
          <h2 id="panel-title">{open.title}</h2>
          <open.Panel />
        </section>
      )}
    </aside>
  );
}

/** The screen comes last, since it keeps the Tab key for the ST. */
export function App(): VNode {
  const trouble = TROUBLES[connection.value as keyof typeof TROUBLES];
  return (
    <>
      <Toolbar />
      <Sidebar />
      <main>
        {trouble && <p class="trouble" role="alert">{trouble}</p>}
        <Screen overlays={OVERLAYS} />
        <OnScreenKeys />
        <div class="status">
          <DriveLights />
          <ViewOwners />
          <KeyboardHint />
        </div>
        <Notices />
        <DropTarget />
      </main>
      <Approval />
      <Confirmation />
    </>
  );
}
