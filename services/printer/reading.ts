/** Commands are generators, so that each reads top to bottom though its bytes come one at a time: `yield` is the next. */
export type Reading<Result = void> = Generator<void, Result, number>;

/** A count or distance, low byte first. */
export function* word(): Reading<number> {
  return (yield) | (yield) << 8;
}

export function* skip(count: number): Reading {
  for (let index = 0; index < count; index++) yield;
}

/** Tab stops. The list ends at the first value that does not rise, which is usually NUL. */
export function* risingList(): Reading<number[]> {
  const values: number[] = [];
  for (let value = yield; value > (values.at(-1) ?? 0); value = yield) values.push(value);
  return values;
}
