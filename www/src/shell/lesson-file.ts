/** Lessons as data. docs/lessons.md describes the format. */

import { VoltreeError } from '../core/error';
import { completeJob, withSettings } from '../core/job';
import { urgent } from '../core/thread';
import type { Job, JobDraft, ParamValue } from '../core/types';
import type { Place } from '../core/view-state';
import { decode, download } from './files';

export interface Step {
  text: string;
  /** A job or a share link, in place of the job so far. */
  job?: JobDraft | string;
  algo?: string;
  /** `null` returns a parameter to its default. */
  set?: Record<string, ParamValue | null>;
  view?: string;
  /** The step of the method's trace to show, counted from 1. */
  step?: number;
  predict?: boolean;
  straight?: boolean;
  /** The names of one sink to pick, or of a launching and a capturing one. */
  pick?: string[];
}

export interface Lesson {
  title: string;
  summary?: string;
  steps: Step[];
  question?: string;
  answer?: string;
}

const files = import.meta.glob<Lesson>('../../lessons/*.json', { import: 'default', eager: true });

/** In teaching order, which the files' numbers give. */
export const builtInLessons = new Map(
  Object.entries(files).map(([path, lesson]) => [path.replace(/.*\/\d+-|\.json$/g, ''), lesson]),
);

export async function loadLesson(source: string): Promise<Lesson> {
  const builtIn = builtInLessons.get(source);
  if (builtIn) return builtIn;
  const { name, text } = (await decode(await download(source))).file;
  const refuse = (problem: string, cure = 'Compare it with the lesson format in the manual.') =>
    new VoltreeError({ file: name, problem, cure });
  let lesson: (Partial<Lesson> & { format?: unknown; version?: unknown }) | null;
  try {
    lesson = JSON.parse(text) as typeof lesson;
  } catch (error) {
    throw refuse(`the lesson is not JSON (${String(error)})`);
  }
  if (lesson?.format !== 'voltree-lesson') throw refuse('its "format" is not "voltree-lesson"');
  if (lesson.version !== 1)
    throw refuse('its "version" is not 1', 'Open it in the latest Voltree.');
  const { title, steps } = lesson;
  if (typeof title !== 'string') throw refuse('the lesson has no "title"');
  if (!Array.isArray(steps) || !steps[0]?.job)
    throw refuse('the lesson needs "steps", the first with a "job"');
  const silent = steps.findIndex((step?: Step) => typeof step?.text !== 'string');
  if (silent >= 0) throw refuse(`step ${silent + 1} has no "text"`);
  return { ...lesson, title, steps };
}

/** Where a step puts the student. The file is the lecturer's, so no field is taken on trust. */
export function placeOf({ view, step, predict, straight, pick }: Step): Place {
  return {
    name: typeof view === 'string' ? view : undefined,
    step: typeof step === 'number' ? Math.max(Math.floor(step) - 1, 0) : undefined,
    predict: predict === true,
    straight: straight === true,
    picks: Array.isArray(pick) ? pick.slice(0, 2).map(String) : [],
  };
}

/** The job after these steps. It is built from the first each time, so that Back undoes a step. */
export async function jobAfter(steps: Step[]): Promise<Job> {
  const parse = (job: JobDraft | string) =>
    urgent.call('parseJob', typeof job === 'string' ? job : JSON.stringify(completeJob(job)));
  const since = steps.slice(steps.findLastIndex((step) => step.job));
  let job = await parse(since[0]?.job ?? '');
  for (const { algo = job.algo, set } of since) {
    const settings = Object.entries(set ?? {}).map(
      ([key, value]) => [key, value ?? undefined] as const,
    );
    job = { ...withSettings(job, Object.fromEntries(settings)), algo };
  }
  return parse(job);
}
