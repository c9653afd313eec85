import type { Outcome } from './types';

/** The numbers of any command's result, by key. */
export function metricsOf(outcome?: Outcome): Map<string, number> {
  const entries: [string, unknown][] = Object.entries(outcome?.metrics ?? {});
  return new Map(
    entries.filter((entry): entry is [string, number] => typeof entry[1] === 'number'),
  );
}

/** A metric by its key, or any other number of a result by its path, such as `power_uw.wire`. */
export function figureAt(outcome: Outcome | undefined, path: string): number | undefined {
  const inside = (value: unknown, key: string) =>
    (value as Record<string, unknown> | null | undefined)?.[key];
  const found = metricsOf(outcome).get(path) ?? path.split('.').reduce<unknown>(inside, outcome);
  return typeof found === 'number' ? found : undefined;
}
