import { useState } from "preact/hooks";
import { reporting } from "./questions.ts";

export type Act = (work: () => unknown) => Promise<void>;

/** For a view of the workspace: does some work on it, explains a failure, and renders the view anew. */
export function useAction(): Act {
  const [, redraw] = useState({});
  return (work) => reporting(work).then(() => redraw({}));
}
