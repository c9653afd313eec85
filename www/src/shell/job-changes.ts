/** Changes to a job that also drop the settings which no longer apply. */

import { fileKind } from '../../generated/wasm/voltree';
import { BY_HAND, completeJob, inputName, withSettings } from '../core/job';
import { urgent } from '../core/thread';
import type { Command, Job, JobFile } from '../core/types';
import { loadPlugin } from './plugins';

/** The job that a workspace opens with. */
export async function startOf(command: Command): Promise<Job> {
  return completeJob({ ...(await loadPlugin(command)).start, command });
}

/** `job` with another input, and without what belonged to the last one. */
export async function withInput(job: Job, input: Job['input']): Promise<Job> {
  const { perInput = [] } = await loadPlugin(job.command);
  const cleared = withSettings(job, Object.fromEntries(perInput.map((key) => [key, undefined])));
  return { ...cleared, input, attachments: undefined };
}

export function withTechnology(job: Job, tech: Job['tech']): Job {
  // One technology's supply means nothing in another.
  return { ...withSettings(job, { clock_vdd: undefined }), tech };
}

const trees = new WeakMap<JobFile, boolean>();

function isTree(file: JobFile): boolean {
  // Only JSON is put to the core here, on the page's own thread, because other files may be huge.
  if (!trees.has(file)) trees.set(file, /^\s*\{/.test(file.text) && fileKind(file.text) === 'tree');
  return trees.get(file) === true;
}

export function withoutTree(job: Job): Job {
  const others = job.attachments?.filter((file) => !isTree(file));
  return { ...job, attachments: others?.length ? others : undefined };
}

/** `job` as one that times `tree`, in place of any earlier tree. */
export function withTree(job: Job, tree: JobFile): Job {
  trees.set(tree, true);
  return { ...job, algo: BY_HAND, attachments: [...(withoutTree(job).attachments ?? []), tree] };
}

/** `job` with its example, a netlist or a table of paths, written out as a file. */
export async function withExampleAsFile(job: Job): Promise<Job> {
  const text = await urgent.call('exampleText', job);
  if (text === undefined) return job;
  const extension = (await urgent.call('kindOf', text)) === 'netlist' ? 'bench' : 'csv';
  return { ...job, input: { name: `${inputName(job)}.${extension}`, text } };
}
