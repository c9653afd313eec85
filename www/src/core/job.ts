/** Jobs are never changed in place: undo and the caches rely on their identity. */

import type { Job, JobDraft, JobFile, ParamValue } from './types';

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
  return (
    sameInput(a.input, b.input) &&
    a.algo === b.algo &&
    a.tech === b.tech &&
    a.attachments === b.attachments &&
    settings(a) === settings(b)
  );
}

function sameInput(a: Job['input'], b: Job['input']) {
  return 'text' in a && 'text' in b ? a.text === b.text : JSON.stringify(a) === JSON.stringify(b);
}
