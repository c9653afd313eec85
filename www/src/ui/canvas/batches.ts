/** Large pictures are drawn a style at a time, in pieces small enough to pause between. */

/** Shapes to a path: more makes a frame long, fewer makes the whole slow. */
const BATCH = 1500;

/** Splits `count` things into batches of one style each, low styles first. A negative style is left out. */
export function* batches(
  count: number,
  styleOf: (index: number) => number,
): Generator<[number, number[]]> {
  const open = new Map<number, number[]>();
  for (let index = 0; index < count; index++) {
    const style = styleOf(index);
    if (style < 0) continue;
    const batch = open.get(style) ?? [];
    if (batch.push(index) === 1) open.set(style, batch);
    if (batch.length < BATCH) continue;
    open.delete(style);
    yield [style, batch];
  }
  yield* [...open].sort(([a], [b]) => a - b);
}

/** Says when enough has been drawn for the renderer to check whether its time slice is over. */
export function pacer() {
  let drawn = 0;
  return (more: number) => (drawn += more) >= BATCH && ((drawn = 0), true);
}
