/** Turning whatever the user brings into a job. Files are told apart by content. */

import { fetchOk } from '../core/assets';
import { VoltreeError } from '../core/error';
import { completeJob, inputFile, inputName, withSettings } from '../core/job';
import type { Session } from '../core/session';
import { errands } from '../core/thread';
import type { Command, Job, JobFile } from '../core/types';
import { loadPlugin, workspaces } from './plugins';

const LARGEST_FILE_MB = 256;
const SNIFFED_CHARACTERS = 100_000;

/** The first that matches decides; the rest is the open workspace's own input. */
const KINDS = [
  ['job', /"format"\s*:\s*"voltree-(job|result)"|^\s*(\S*#v\d+(=|%3D)[\w-]|v\d+=[\w-]+\s*$)/],
  ['technology', /"format"\s*:\s*"voltree-tech/],
  ['liberty', /^[ \t]*library\s*\([^\n]*\)\s*\{/m],
  ['def', /^[ \t]*(DIEAREA\s*\(|COMPONENTS\s+\d+\s*;)/im],
  ['attachment', /^[ \t]*(MACRO\s+\S+(\s*$|\s+CLASS\s)|LAYER\s+\S+\s+TYPE\s|sourcenode\s)/im],
  ['netlist', /^[ \t]*(INPUT\s*\(|\.model\s|\.inputs\s|module\s+\S+\s*[(;]|\d+\s+\S+\s+inpt\s)/im],
  // GSRC, ISPD, or a header that names x and y.
  ['sinks', /^[ \t]*(NumPins\b|num\s+sink\s)|(?<![^])(\w+\W{1,3})?x(_\w+)?\W{1,3}y(_\w+)?\b/im],
] as const;

const LESSON = /"format"\s*:\s*"voltree-lesson"/;
const OWN_SUPPLIES = /^\s*simulation\s+vdd\s/im;

function kindOf({ text }: JobFile) {
  const start = text.slice(0, SNIFFED_CHARACTERS);
  return KINDS.find(([, pattern]) => pattern.test(start))?.[0] ?? 'input';
}

export async function decode(file: File): Promise<JobFile> {
  const { name, size } = file;
  if (size > LARGEST_FILE_MB * 2 ** 20) {
    throw new VoltreeError({
      file: name,
      problem: `the page takes files of up to ${LARGEST_FILE_MB} MB`,
      cure: 'Use the command line for this one.',
    });
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  return { name, text: await errands.call('decode', { name, bytes }) };
}

export async function download(address: string): Promise<File> {
  const url = new URL(address, document.baseURI);
  const cure =
    'Check the address. A file on another site needs an Access-Control-Allow-Origin header.';
  const response = await fetchOk(url, url.href, cure);
  return new File([await response.blob()], url.pathname.split('/').at(-1) || 'download');
}

/** `job` with another input, and without what belonged to the last one. */
export async function withInput(job: Job, input: Job['input']): Promise<Job> {
  const { perInput = [] } = await loadPlugin(job.command);
  const cleared = withSettings(job, Object.fromEntries(perInput.map((key) => [key, undefined])));
  return { ...cleared, input, attachments: undefined };
}

/** `job` with its example, a netlist or a table of paths, written out as a file. */
export async function withExampleAsFile(job: Job): Promise<Job> {
  const text = await errands.call('exampleText', job);
  if (text === undefined) return job;
  const extension = text.includes('OUTPUT(') ? 'bench' : 'csv';
  return { ...job, input: { name: `${inputName(job)}.${extension}`, text } };
}

export async function startOf(command: Command): Promise<Job> {
  return completeJob({ ...(await loadPlugin(command)).start, command });
}

/** The job that results from giving these files to `job`. */
export async function withFiles(job: Job, files: JobFile[]): Promise<Job> {
  const of = (...kinds: string[]) => files.filter((file) => kinds.includes(kindOf(file)));
  const [saved] = of('job');
  if (saved) job = await errands.call('parseJob', saved.text);
  const [input, ...others] = [...of('netlist'), ...of('def'), ...of('sinks', 'input')];
  const placesTheNetlist = job.command === 'flow' && input && kindOf(input) === 'def';
  if (input && !placesTheNetlist) {
    const command = commandFor(job.command, kindOf(input));
    job = await withInput(command === job.command ? job : await startOf(command), input);
  }
  // A file that brings its own cells or supplies may have no model at the supply chosen so far.
  if (!saved && (of('liberty').length || (input && OWN_SUPPLIES.test(input.text))))
    job = withTechnology(job, undefined);
  // A placed design takes Liberty for its own cells; other inputs take it as the technology.
  const current = inputFile(job);
  const isPlaced = current !== undefined && kindOf(current) === 'def';
  const tech = (isPlaced ? of('technology') : of('technology', 'liberty'))[0];
  const added = [
    ...(placesTheNetlist ? [input] : []),
    ...others,
    ...of('attachment', 'liberty'),
  ].filter((file) => file !== tech);
  const kept = (job.attachments ?? []).filter(
    ({ name }) => !added.some((file) => file.name === name),
  );
  if (added.length) job = { ...job, attachments: [...kept, ...added] };
  return tech ? withTechnology(job, tech) : job;
}

function commandFor(open: Command, kind: string): Command {
  if (kind === 'def' || kind === 'sinks') return 'clock';
  return kind === 'netlist' &&
    open === 'clock' &&
    workspaces.some(({ command }) => command === 'scale')
    ? 'scale'
    : open;
}

export function withTechnology(job: Job, tech: Job['tech']): Job {
  // One technology's supply means nothing in another.
  return { ...withSettings(job, { clock_vdd: undefined }), tech };
}

export function openFiles(session: Session, files: File[], openLesson: (file: File) => void) {
  return session.open(async (job) => {
    const decoded = await Promise.all(files.map(decode));
    if (!LESSON.test(decoded[0]?.text ?? '')) return withFiles(job, decoded);
    openLesson(files[0]!);
    return job;
  });
}
