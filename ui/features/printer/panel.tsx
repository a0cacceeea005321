import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { confirmFirst } from "../../page/confirm.tsx";
import { connect } from "../../page/link.ts";
import { type Choices, Empty, IconButton } from "../../page/widgets.tsx";
import { Preference } from "../preferences/panel.tsx";
import type { PrinterProtocol } from "./messages.ts";

const SPEEDS: Choices<number> = [[0, "Never busy"], [2000, "2,000 characters/s"], [160, "160, as an FX-80"], [
  30,
  "30, as a daisy wheel",
]];

const printer = connect<PrinterProtocol>("printer");

export function printedPages(): number {
  return printer.state.value?.pages ?? 0;
}

function Pages({ pages, revision, outOfPaper }: PrinterProtocol["state"]): VNode {
  /** With none chosen, the page in the printer is shown. */
  const chosen = useSignal(Infinity);
  const number = Math.min(chosen.value, pages);
  const picture = `${printer.fileAddress(`${number}.png`)}&revision=${revision}`;
  const paper = <img class="paper" src={picture} alt={`Printed page ${number}`} />;
  const enlarged = useRef<HTMLDialogElement>(null);
  const discard = (): void =>
    confirmFirst("Throw away all the printed pages?", "Throw away", () => printer.ask("discard"));
  return (
    <>
      {outOfPaper && <p class="trouble">The printer is out of paper. Save the pages, then throw them away.</p>}
      <div class="row">
        <IconButton
          icon="previous"
          label="Previous page"
          disabled={number === 1}
          onClick={() => chosen.value = number - 1}
        />
        <p class="grow centred">Page {number} of {pages}</p>
        <IconButton
          icon="next"
          label="Next page"
          disabled={number === pages}
          onClick={() => chosen.value = number + 1}
        />
      </div>
      <button type="button" class="sheet" title="Enlarge" onClick={() => enlarged.current!.showModal()}>{paper}</button>
      <dialog class="enlarged" ref={enlarged} aria-label="The page, enlarged">
        <button type="button" class="sheet" title="Close" onClick={() => enlarged.current!.close()}>{paper}</button>
      </dialog>
      <div class="row" role="group" aria-label="Save">
        <a class="button primary grow" href={printer.fileAddress("all.pdf")} download>Save PDF</a>
        <a class="button" href={printer.fileAddress("all.txt")} download>Text</a>
        <a class="button" href={picture} download title="This page as a picture">PNG</a>
        <a class="button" href={printer.fileAddress("all.raw")} download title="The bytes as they came">Raw</a>
      </div>
      <div class="row">
        <button type="button" class="grow" onClick={() => printer.ask("formFeed")}>Form feed</button>
        <button type="button" class="grow" onClick={discard}>Throw away</button>
      </div>
    </>
  );
}

export function PrinterPanel(): VNode {
  const state = printer.state.value;
  return (
    <>
      {state?.pages
        ? <Pages {...state} />
        : <Empty icon="printer">What the ST prints appears here, as from an Epson FX-80.</Empty>}
      <Preference name="printerSpeed" label="Speed" choices={SPEEDS} />
    </>
  );
}
