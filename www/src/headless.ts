/** Voltree without the page, for Node or a worker of your own. Runs block the calling thread. */

import { startCore } from './core/assets';
import { Engine } from './core/engine';
import { completeJob } from './core/job';
import { withPresets } from './core/presets';
import type { Catalog, JobDraft, Outcome } from './core/types';
import * as wasm from '../generated/wasm/voltree';

export type { Catalog, Job, JobDraft, Outcome } from './core/types';
export { VoltreeError } from './core/error';

let engine: Engine | undefined;

export async function run(job: JobDraft): Promise<Outcome> {
  return JSON.parse(await exportAs(job, 'json')) as Outcome;
}

/** The job's result as a file in `format`, such as `svg` or `spice`. */
export async function exportAs(job: JobDraft, format: string): Promise<string> {
  await startCore();
  const ready = (engine ??= new Engine());
  const bytes = await withPresets((presets) =>
    ready.attempt(presets, () => ready.export({ job: completeJob(job), format }, () => undefined)),
  );
  return new TextDecoder().decode(bytes);
}

export async function catalog(): Promise<Catalog> {
  await startCore();
  return wasm.catalog() as Catalog;
}
