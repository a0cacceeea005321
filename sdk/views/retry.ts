import { TosError } from "../errors.ts";
import { alert } from "./questions.ts";

/** Does disk work until it succeeds, with an alert after each `TosError`. Nothing, if the user gives up. */
export async function withRetry<Result>(work: () => Result | Promise<Result>): Promise<Result | undefined> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof TosError)) throw error;
      const text = `${error.message[0].toUpperCase()}${error.message.slice(1)}.`;
      if (await alert(text, ["Retry", "Cancel"], { icon: "stop" }) === "Cancel") return undefined;
    }
  }
}
