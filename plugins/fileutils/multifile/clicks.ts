import { useRef } from "preact/hooks";

/** A little longer than the two presses of a quick double click lie apart. */
const PATIENCE_MS = 300;

interface Clicks {
  /** Acts unless a second click follows. */
  single(action: () => unknown): void;
  /** Takes the place of the single click that is waiting. */
  double(action: () => unknown): void;
}

/** For a target whose single click changes the view, so that the second click of two would miss it. */
export function useClicks(): Clicks {
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  return {
    single(action): void {
      clearTimeout(timer.current);
      timer.current = setTimeout(action, PATIENCE_MS);
    },
    double(action): void {
      clearTimeout(timer.current);
      action();
    },
  };
}
