import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type Host, Scancode } from "trapline/plugin";
import { alert, Overlay, show, Text } from "trapline/views";

const MINUTE = 60_000;

function Clock({ place }: { place: "top-right" | "bottom-right" }): VNode {
  const [now, setNow] = useState(new Date());
  useEffect(() => {
    const timer = setTimeout(() => setNow(new Date()), MINUTE - now.getTime() % MINUTE);
    return () => clearTimeout(timer);
  }, [now]);
  return (
    <Overlay title="Clock" place={place}>
      <Text width={6} align="center">{now.toTimeString().slice(0, 5)}</Text>
    </Overlay>
  );
}

export default function activate(host: Host): void {
  const clock = show(<Clock place="top-right" />);
  const held = new Set<number>();

  async function move(): Promise<void> {
    const choice = await alert("Where should the clock be?", ["Top", "Bottom", "Cancel"], { title: "Clock" });
    if (choice !== "Cancel") clock.update(<Clock place={choice === "Top" ? "top-right" : "bottom-right"} />);
  }

  if (!host.granted("hook:ikbd:key")) return;
  host.hook("ikbd", "key", ({ scancode, down }) => {
    held[down ? "add" : "delete"](scancode);
    if (!down || scancode !== Scancode.T || !held.has(Scancode.Control) || !held.has(Scancode.Alternate)) return;
    move();
    return null;
  });
}
