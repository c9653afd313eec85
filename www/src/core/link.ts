/**
 * The part of a share link after the `#`: the job as the core packs it, then `&name=value` for each
 * part of the user's place. The core ignores those, and so does this file if it does not know one.
 */

import { urgent } from './thread';
import type { Job } from './types';
import type { Place } from './view-state';

export const MAX_PINS = 3;

/** A lesson or study opened from disk has no address that another page could load. */
export function lasting(source: string | undefined): string | undefined {
  return source?.startsWith('blob:') ? undefined : source;
}

/** Whether a link holds an assignment or a submission, in place of a job. */
export function homeworkIn(link: string): 'assignment' | 'submission' | undefined {
  return (['assignment', 'submission'] as const).find((kind) =>
    new RegExp(`^(\\S*#)?${kind}(=|%3D)v\\d`).test(link.trimStart()),
  );
}

export async function toFragment(job: Job, place: Place): Promise<string> {
  const pack = (each: Job) => urgent.call('linkFragment', each);
  const { name, step, predict, straight, picks = [], pins = [], sweep = {} } = place;
  const lesson = lasting(place.lesson);
  const fields: [string, string | number | boolean | undefined][] = [
    ['view', name],
    ['step', step ? step + 1 : undefined],
    ['predict', predict || undefined],
    ['straight', straight || undefined],
    ...picks.map((sink): [string, string] => ['pick', sink]),
    ['lesson', lesson],
    ['lesson-step', lesson && (place.lessonStep ?? 0) + 1],
    ['study', lasting(place.study)],
    ['sweep', sweep.key],
    ['from', sweep.from],
    ['to', sweep.to],
    ['points', sweep.points],
    ['plot', sweep.plot],
    ['against', sweep.against],
  ];
  const options = new URLSearchParams();
  for (const [key, value] of fields) if (value !== undefined) options.append(key, String(value));
  for (const pin of pins) options.append('pin', await pack(pin));
  return [await pack(job), options.toString()].filter(Boolean).join('&');
}

/** Takes a whole link or its fragment. A job file's text has no place. */
export async function placeIn(link: string): Promise<Place | undefined> {
  // Mail and chat programs wrap long links.
  const [, ...rest] = link.includes('{')
    ? []
    : link
        .slice(link.lastIndexOf('#') + 1)
        .replace(/\s/g, '')
        .split('&');
  if (rest.length === 0) return undefined;
  const options = new URLSearchParams(rest.join('&'));
  const text = (key: string) => options.get(key) ?? undefined;
  const number = (key: string) =>
    Number.isFinite(parseFloat(text(key) ?? '')) ? parseFloat(text(key)!) : undefined;
  const index = (key: string) =>
    number(key) === undefined ? undefined : Math.max(Math.floor(number(key)!) - 1, 0);
  const pins = options.getAll('pin').slice(0, MAX_PINS);
  return {
    name: text('view'),
    step: index('step'),
    predict: options.has('predict'),
    straight: options.has('straight'),
    picks: options.getAll('pick').slice(0, 2),
    lesson: text('lesson'),
    lessonStep: index('lesson-step'),
    study: text('study'),
    pins: await Promise.all(pins.map((pin) => urgent.call('parseJob', pin))),
    sweep: {
      key: text('sweep'),
      from: number('from'),
      to: number('to'),
      points: number('points'),
      plot: text('plot'),
      against: text('against'),
    },
  };
}
