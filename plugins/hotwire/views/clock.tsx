import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Overlay, show, type Shown, Text } from "trapline/views";

const MINUTE = 60_000;

/** The time as HH:MM. It renders anew each minute. */
export function useTime(): string {
  const [minute, setMinute] = useState(0);
  useEffect(() => {
    const timer = setTimeout(() => setMinute(minute + 1), MINUTE - Date.now() % MINUTE);
    return () => clearTimeout(timer);
  }, [minute]);
  return new Date().toTimeString().slice(0, "HH:MM".length);
}

function Clock(): VNode {
  return (
    <Overlay title="Clock" place="top-right">
      <Text width={7} align="center">{useTime()}</Text>
    </Overlay>
  );
}

export function showClock(): Shown {
  return show(<Clock />);
}
