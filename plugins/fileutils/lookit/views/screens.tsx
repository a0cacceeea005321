import type { VNode } from "preact";
import { Shift } from "trapline/plugin";
import { Overlay, show, type Shown, Text } from "trapline/views";
import type { Session } from "../session.ts";
import { VIEWING } from "../viewer.ts";
import { GemScreen } from "./gem-screen.tsx";
import { ViewScreen } from "./view-screen.tsx";

const BOTH_SHIFTS = Shift.LeftShift | Shift.RightShift;

function Screens({ session }: { session: Session }): VNode {
  const { viewer, printing } = session;
  function onShift(shift: number): void {
    if (viewer) viewer.repeater.shift = shift;
    if ((shift & BOTH_SHIFTS) !== BOTH_SHIFTS) return;
    session.stopWork();
    if (viewer?.activity.kind === "hit") session.do(() => viewer.activity = VIEWING);
  }
  return (
    <>
      {viewer ? <ViewScreen viewer={viewer} onShift={onShift} /> : <GemScreen session={session} onShift={onShift} />}
      {printing && (
        <Overlay title="Printing" place="bottom-right" width={28} color="#ffffff" background="#203060">
          <Text align="center" height={3}>{`Printing ${printing}\nBoth Shift keys stop it`}</Text>
        </Overlay>
      )}
    </>
  );
}

export function showScreens(session: Session): Shown {
  const shown = show(<Screens session={session} />);
  session.redraw = () => shown.update(<Screens session={session} />);
  return shown;
}
