import { useState } from "preact/hooks";
import { COMMAND_KEYS } from "trapline/sdk/views/keys.ts";
import { isKey, type KeyEvent } from "trapline/views";
import { TITLE_LENGTH } from "../model/entry.ts";
import { search, type Slots } from "../model/slots.ts";

/** These open a search with no text yet, for when its first letter is a hot key. */
const OPENERS = ["/", " "];

export interface Search {
  readonly isOpen: boolean;
  readonly status: string;
  /** The slot that Return starts. */
  readonly chosen?: number;
  excludes(slot: number): boolean;
  press(event: KeyEvent): void;
  end(): void;
}

export function useSearch(slots: Slots, start: (slot: number) => void): Search {
  const [state, setState] = useState<{ text: string; step: number }>();
  const { text = "", step = 0 } = state ?? {}, matches = state ? search(slots, text) : [];
  const chosen = matches.length > 0 ? matches.at(step % matches.length) : undefined;
  const end = (): void => setState(undefined);

  function press(event: KeyEvent): void {
    const { character, shift } = event;
    if (character && !(shift & COMMAND_KEYS)) {
      const typed = !state && OPENERS.includes(character) ? "" : text + character;
      return setState({ text: typed.slice(0, TITLE_LENGTH), step: 0 });
    }
    if (!state) return;
    if (isKey(event, "Backspace") && text.length > 1) setState({ text: text.slice(0, -1), step: 0 });
    else if (isKey(event, "Backspace", "Escape", "Undo") || /^F\d/.test(event.key)) end();
    else if (isKey(event, "Down", "Tab")) setState({ text, step: step + 1 });
    else if (isKey(event, "Up", "Shift+Tab")) setState({ text, step: step - 1 });
    else if (isKey(event, "Return", "Enter") && chosen !== undefined) {
      end();
      start(chosen);
    }
  }

  return {
    isOpen: state !== undefined,
    status: `Search: ${text}_  (${matches.length > 0 ? `${matches.length} found; Return starts` : "none found"})`,
    chosen,
    excludes: (slot) => state !== undefined && !matches.includes(slot),
    press,
    end,
  };
}
