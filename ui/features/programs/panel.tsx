import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { connect } from "../../page/link.ts";
import { SearchList } from "../../page/search-list.tsx";
import { Empty, Form, TextField } from "../../page/widgets.tsx";
import { focusScreen } from "../input/keyboard.tsx";
import { machine } from "../machine/hardware.tsx";
import { UtilitiesHint } from "../plugins/utilities.tsx";
import type { Listing, ProgramsProtocol, Run } from "./messages.ts";

const TAKES_PARAMETERS = /\.[TG]TP$/i;
/** Lets a burst of changes pass before the drives are searched again. */
const SETTLE_MS = 200;

const programs = connect<ProgramsProtocol>("programs");

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("\\") + 1);
}

function run(path: string, commandLine: string): void {
  programs.ask("run", { path, commandLine });
  focusScreen();
}

function Parameters({ path }: { path: string }): VNode {
  const commandLine = useSignal("");
  return (
    <Form onSubmit={() => run(path, commandLine.value)}>
      <div class="row">
        <TextField label="Parameters" text={commandLine} focused />
        <button type="submit" class="primary">Run</button>
      </div>
    </Form>
  );
}

function Outcome({ path, stage, outcome, text }: Run): VNode {
  return (
    <div class={`outcome stack ${stage}`}>
      <p role="status">
        <b>{nameOf(path)}</b> {outcome || (stage === "waiting" ? "is waiting for its turn" : "is running")}
      </p>
      {stage === "waiting" && (
        <button type="button" onClick={() => machine.ask("reset", "warm")}>Reset, and run it now</button>
      )}
      {outcome && text.trim() && <pre tabIndex={0} role="region" aria-label="Its output">{text.trimEnd()}</pre>}
    </div>
  );
}

export function ProgramsPanel(): VNode {
  const { run: last, revision } = programs.state.value ?? {};
  const listing = useSignal<Listing>();

  useEffect(() => {
    if (revision === undefined) return;
    const refresh = (): unknown => programs.ask("list").then((found) => listing.value = found, () => {});
    const timer = setTimeout(refresh, listing.value ? SETTLE_MS : 0);
    // The user may have been away putting files on a drive.
    addEventListener("focus", refresh);
    return () => (clearTimeout(timer), removeEventListener("focus", refresh));
  }, [revision]);

  const { paths, complete = true } = listing.value ?? {};
  return (
    <>
      {paths?.length === 0 && <Empty icon="program">There are no programs on the drives.</Empty>}
      {paths && paths.length > 0 && (
        <SearchList
          noun="programs"
          items={paths}
          keyOf={(path) => path}
          textOf={(path) => path}
          row={(path) => (
            <>
              <span class="name grow">{nameOf(path)}</span>
              <span class="hint clipped">{path.slice(0, -nameOf(path).length)}</span>
            </>
          )}
          onPick={(path) => !TAKES_PARAMETERS.test(path) && (run(path, ""), true)}
          details={(path) => <Parameters path={path} />}
        />
      )}
      {!complete && <p class="hint">The drives are too large to list whole.</p>}
      <p class="hint">Click a program to run it, or drop a program, disk, zip or ROM anywhere on the page.</p>
      {last ? <Outcome {...last} /> : <UtilitiesHint />}
    </>
  );
}
