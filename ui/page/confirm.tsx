import { signal } from "@preact/signals";
import type { VNode } from "preact";

const question = signal<{ text: string; verb: string; answer: (yes: boolean) => void }>();

/** Asks before something that cannot be undone. */
export function confirmFirst(text: string, verb: string, action: () => unknown): void {
  question.value = {
    text,
    verb,
    answer(yes): void {
      question.value = undefined;
      if (yes) action();
    },
  };
}

export function Confirmation(): VNode | null {
  if (!question.value) return null;
  const { text, verb, answer } = question.value;
  return (
    <dialog
      aria-labelledby="question"
      ref={(dialog) => void (dialog?.open === false && queueMicrotask(() => dialog.showModal()))}
      onClose={(event) => answer(event.currentTarget.returnValue === "yes")}
    >
      <form method="dialog" class="stack">
        <p id="question">{text}</p>
        <div class="row end">
          <button type="submit" value="no">Cancel</button>
          <button type="submit" value="yes" class="primary">{verb}</button>
        </div>
      </form>
    </dialog>
  );
}
