/** The time spent in each program. */
import { z } from "zod";

const MOST_ACCOUNTS = 1000;

const account = z.object({
  path: z.string(),
  title: z.string(),
  runs: z.int().min(0),
  milliseconds: z.number().min(0),
  lastStart: z.number(),
});

export const Ledger = z.object({ version: z.literal(1), accounts: z.array(account) });
export type Ledger = z.output<typeof Ledger>;

export const EMPTY_LEDGER: Ledger = { version: 1, accounts: [] };

/** Entries of one program with different titles get an account each. The one used longest ago is the first to go. */
export function withRun(ledger: Ledger, run: { path: string; title: string; start: number; end: number }): Ledger {
  const { path, title, start, end } = run;
  const old = ledger.accounts.find((other) => other.path === path && other.title === title);
  const milliseconds = (old?.milliseconds ?? 0) + Math.max(0, end - start);
  const fresh = { path, title, runs: (old?.runs ?? 0) + 1, milliseconds, lastStart: start };
  return { ...ledger, accounts: [fresh, ...ledger.accounts.filter((other) => other !== old)].slice(0, MOST_ACCOUNTS) };
}

function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000), two = (count: number): string => `${count % 60}`.padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${two(Math.floor(seconds / 60))}:${two(seconds)}`;
}

function line(title: string, runs: number | string, time: string, last: string): string {
  return `${title.padEnd(20)} ${`${runs}`.padStart(5)} ${time.padStart(10)}  ${last}`.trimEnd();
}

/** The column titles, a line for each account with the most used first, and the total. */
export function statement({ accounts }: Ledger): string[] {
  const sum = (field: "runs" | "milliseconds"): number => accounts.reduce((all, next) => all + next[field], 0);
  return [
    line("Program", "Runs", "Time", "Last started"),
    ...accounts.toSorted((one, other) => other.milliseconds - one.milliseconds).map((account) => {
      const last = new Date(account.lastStart).toLocaleString("sv").slice(0, "YYYY-MM-DD HH:MM".length);
      return line(account.title, account.runs, duration(account.milliseconds), last);
    }),
    line("Total", sum("runs"), duration(sum("milliseconds")), ""),
  ];
}
