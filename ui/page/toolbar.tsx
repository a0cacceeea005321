import type { VNode } from "preact";
import { keysShown } from "../features/input/on-screen-keys.tsx";
import { describeHardware, machine, MONITORS } from "../features/machine/hardware.tsx";
import { preferences } from "../features/preferences/link.ts";
import { enterFullScreen, saveScreenshot } from "../features/screen/screen.tsx";
import "../features/sound/speaker.ts";
import { OpenButton } from "./drop.tsx";
import { IconButton, Segments } from "./widgets.tsx";

export function Toolbar(): VNode {
  const { hardware, paused = false, fastForward = false } = machine.state.value ?? {};
  const sound = preferences.state.value?.sound ?? true;
  return (
    // A click here leaves the keyboard with the ST.
    <header onMouseDown={(event) => event.preventDefault()}>
      <h1>
        <img src="icon.svg" alt="" />Trapline
      </h1>
      <p class="hardware">{hardware && describeHardware(hardware)}</p>
      <div class="tools" role="group" aria-label="Machine">
        <IconButton icon="pause" label="Pause" pressed={paused} onClick={() => machine.ask("pause", !paused)} />
        <IconButton
          icon="forward"
          label="Fast-forward"
          pressed={fastForward}
          onClick={() => machine.ask("fastForward", !fastForward)}
        />
        <IconButton icon="reset" label="Reset" onClick={() => machine.ask("reset", "warm")} />
        <IconButton icon="power" label="Switch off and on" onClick={() => machine.ask("reset", "cold")} />
      </div>
      <Segments
        label="Monitor. A change restarts the ST"
        value={hardware?.monitor}
        choices={MONITORS}
        onChange={(monitor) => machine.ask("rebuild", { monitor })}
      />
      <div class="tools" role="group" aria-label="Page">
        <IconButton
          icon={sound ? "sound" : "muted"}
          label="Mute"
          pressed={!sound}
          onClick={() => preferences.ask("change", { sound: !sound })}
        />
        <IconButton
          icon="keyboard"
          label="ST keys and paste"
          pressed={keysShown.value}
          onClick={() => keysShown.value = !keysShown.value}
        />
        <IconButton icon="camera" label="Save a screenshot" onClick={saveScreenshot} />
        <IconButton icon="fullScreen" label="Full screen" onClick={enterFullScreen} />
      </div>
      <OpenButton />
    </header>
  );
}
