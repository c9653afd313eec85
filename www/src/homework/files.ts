/** Assignments as files and links. docs/homework.md describes the format. */

import type { Assignment } from '../../generated/types/Assignment';
import { homeworkIn } from '../core/link';
import { urgent } from '../core/thread';
import { decode, download } from '../shell/files';

/** An assignment that the core has checked. */
export interface Opened {
  assignment: Assignment;
  /** What follows the `#` of its link. The core takes this wherever it wants the assignment. */
  fragment: string;
}

type Listed = Pick<Assignment, 'title' | 'text'>;

const files = import.meta.glob<Listed>('../../../assignments/*.json', {
  import: 'default',
  eager: true,
});

/** In teaching order, which the files' numbers give. */
export const course = new Map(
  Object.entries(files).map(([path, file]) => [path.replace(/.*\/\d+-|\.json$/g, ''), file]),
);

/** Takes an assignment's name in the course, its link, its address, or its file. */
export async function openAssignment(source: string | File): Promise<Opened> {
  return urgent.call('readAssignment', await textOf(source));
}

async function textOf(source: string | File): Promise<string> {
  if (typeof source !== 'string') return (await decode(source)).file.text;
  if (course.has(source)) return JSON.stringify(course.get(source));
  return homeworkIn(source) ? source : textOf(await download(source));
}

export function maxPoints({ goals, questions }: Assignment): number {
  return [...goals, ...questions].reduce((sum, { points }) => sum + points, 0);
}
