import { type Signal, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useId } from "preact/hooks";
import { drives } from "./lights.tsx";

/** A path on the host, with completions: a browser's own chooser never tells a path. */
export function PathField({ label, path }: { label: string; path: Signal<string> }): VNode {
  const completions = useSignal<readonly string[]>([]);
  const id = useId();

  async function change(typed: string): Promise<void> {
    path.value = typed;
    const found = await drives.ask("complete", typed || "~/").catch(() => []);
    if (path.value === typed) completions.value = found;
  }

  return (
    <>
      <input
        type="text"
        required
        aria-label={label}
        placeholder={label}
        list={id}
        autocomplete="off"
        spellcheck={false}
        value={path.value}
        onFocus={() => change(path.value)}
        onInput={(event) => change(event.currentTarget.value)}
      />
      <datalist id={id}>{completions.value.map((value) => <option key={value} value={value} />)}</datalist>
    </>
  );
}
