import { Alert, dialog } from "trapline/views";
import { VERSION } from "./questions.ts";

const PATIENCE_MS = 3000;
const ANSWERS = ["Run", "Install", "Cancel"] as const;
const QUESTION = "Run HotWire now, or install it until the next boot, with hot keys at the desktop?";

/** It answers Run by itself, unless a click outside stops the countdown. */
export function askHowToStart(): Promise<typeof ANSWERS[number]> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const stop = (): void => clearTimeout(timer);
  return dialog<typeof ANSWERS[number]>((done) => {
    timer ??= setTimeout(() => done("Run"), PATIENCE_MS);
    return <Alert title={`HotWire ${VERSION}`} text={QUESTION} buttons={ANSWERS} onChoose={done} onOutside={stop} />;
  }).finally(stop);
}
