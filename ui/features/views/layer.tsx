import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { textOf } from "../../../services/sandbox/views/reading.ts";
import { connect, onBinary } from "../../page/link.ts";
import { Channel } from "../../protocol.ts";
import { MONITOR, screenSize } from "../screen/painter.ts";
import type { ViewsProtocol } from "./messages.ts";
import { focusIn, Mirror } from "./mirror.tsx";
import { decodePatch } from "./patch.ts";

const views = connect<ViewsProtocol>("views");

/** Keys stay with the ST's keyboard, so that is what tells a screen reader of the focus. */
function showFocus(viewId?: string, partId?: string): void {
  const sink = document.querySelector(".sink")!;
  for (const [name, id] of [["aria-controls", viewId], ["aria-activedescendant", partId]] as const) {
    if (id) sink.setAttribute(name, id);
    else sink.removeAttribute(name);
  }
}

/** The plugins' views, over the ST's screen. */
export function ViewLayer(): VNode {
  const canvas = useRef<HTMLCanvasElement>(null), { width, height } = screenSize.value;
  const open = (views.state.value ?? []).map(({ owner, active, outline }, depth) => (
    {
      active,
      prefix: `view-${depth}-`,
      part: { ...outline, label: `${outline.label || "Message"}, from the plugin ${owner}` },
    }
  ));
  const front = open.find(({ active }) => active), focus = front && focusIn(front.part);

  useLayoutEffect(() => {
    onBinary(Channel.views, (buffer) => {
      const { x, y, width, height, rgba } = decodePatch(buffer);
      canvas.current!.getContext("2d")!.putImageData(new ImageData(rgba, width, height), x, y);
      views.tell("shown");
    });
  }, []);
  useLayoutEffect(() => showFocus(front && front.prefix + front.part.key, focus && front.prefix + focus.key));

  return (
    <div class="views" style={{ scale: `${width / MONITOR.width} ${height / MONITOR.height}` }}>
      <canvas ref={canvas} width={MONITOR.width} height={MONITOR.height} aria-hidden="true" />
      <div class="mirror">
        {open.map(({ part, prefix }) => <Mirror key={prefix} {...{ part, prefix }} origin={{ x: 0, y: 0 }} />)}
        <div aria-live="polite">{front?.part.role === "alertdialog" ? textOf(front.part) : front?.part.label}</div>
      </div>
    </div>
  );
}

/** Says whose views are up, outside the screen, where no plugin can paint. */
export function ViewOwners(): VNode | null {
  const owners = [...new Set(views.state.value?.map(({ owner }) => owner).reverse())];
  return owners.length === 0 ? null : (
    <p class="hint">
      On screen: {owners.length > 1 ? "plugins" : "plugin"} <b>{owners.join(", ")}</b>
    </p>
  );
}
