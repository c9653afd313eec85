import type { Outcome } from './types';

/** The numbers of any command's result, by key. */
export function metricsOf(outcome?: Outcome): Map<string, number> {
  const entries: [string, unknown][] = Object.entries(outcome?.metrics ?? {});
  return new Map(
    entries.filter((entry): entry is [string, number] => typeof entry[1] === 'number'),
  );
}
