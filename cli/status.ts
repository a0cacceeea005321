import { InputError } from "../sdk/errors.ts";

/** Exit statuses that are not the program's own, as shells and `timeout` use them. */
export const Status = {
  timeout: 124,
  failure: 125,
  notExecutable: 126,
  notFound: 127,
  signalBase: 128,
  bombBase: 128,
} as const;

/** Bad input that has a status of its own. */
export class StatusError extends InputError {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}
