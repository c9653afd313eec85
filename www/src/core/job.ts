/** Jobs are never changed in place: undo and the caches rely on their identity. */

import type { Job, JobDraft, JobFile, ParamValue } from './types';

/** The clock method that times a tree which the user builds. */
export const BY_HAND = 'by-hand';

export function completeJob(draft: JobDraft): Job {
  return { format: 'voltree-job', version: 1, command: 'clock', set: {}, ...draft };
}

export type Settings = Record<string, ParamValue | undefined>;

/** The job with these parameters set; `undefined` returns one to its default. */
export function withSettings(job: Job, settings: Settings): Job {
  const entries = Object.entries({ ...job.set, ...settings });
  const kept = entries.filter((entry): entry is [string, ParamValue] => entry[1] !== undefined);
  return { ...job, set: Object.fromEntries(kept) };
}

export function inputFile(job: Job): JobFile | undefined {
  return 'text' in job.input ? job.input : undefined;
}

export function inputName({ input }: Job): string {
  return 'text' in input ? input.name : input.example;
}

export function sameJob(a: Job, b: Job) {
  const settings = ({ set }: Job) => JSON.stringify(set, Object.keys(set).sort());
  const [ours = [], theirs = []] = [a.attachments, b.attachments];
  return (
    a.command === b.command &&
    a.algo === b.algo &&
    settings(a) === settings(b) &&
    sameSource(a.input, b.input) &&
    sameSource(a.tech, b.tech) &&
    ours.length === theirs.length &&
    ours.every((file, index) => sameSource(file, theirs[index]))
  );
}

type Source = Job['input'] | Job['tech'];

/** Whether two inputs or technologies are the same file, example or preset. */
export function sameSource(a: Source, b: Source) {
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  if ('text' in a || 'text' in b) return 'text' in a && 'text' in b && a.text === b.text;
  return a.example === b.example && a.size === b.size && a.seed === b.seed;
}
