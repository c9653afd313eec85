/** An assignment that is being set. Its job is the one on screen, so the draft holds the rest. */

import type { Assignment } from '../../generated/types/Assignment';
import type { Session } from '../core/session';
import type { Command, Job } from '../core/types';

export type Draft = Omit<Assignment, 'format' | 'version' | 'job'>;

/** For each workspace that has work by hand: its entry in `free`, what that is, and its method. */
export const BY_HAND: Partial<Record<Command, { free: string; label: string; algo: string }>> = {
  clock: { free: 'tree', label: 'The tree, by hand', algo: 'by-hand' },
  scale: { free: 'assignment', label: 'Each gate’s supply, by hand', algo: 'manual' },
  schedule: { free: 'arrivals', label: 'The schedule, by hand', algo: 'manual' },
};

const BLANK: Draft = {
  title: '',
  text: '',
  free: [],
  per_student: false,
  hide: [],
  goals: [],
  questions: [],
};

/** They outlast the dialog, so that the lecturer can go and change the job. */
const drafts = new WeakMap<Session, Partial<Record<Command, Draft>>>();

export function draftOf(session: Session): Draft {
  return drafts.get(session)?.[session.job.command] ?? BLANK;
}

export function setDraft(session: Session, draft: Draft, command = session.job.command) {
  drafts.set(session, { ...drafts.get(session), [command]: draft });
}

/** Makes an assignment the draft, and puts its job on screen. */
export function adapt(session: Session, assignment: Assignment) {
  setDraft(session, assignment, assignment.job.command);
  session.load(assignment.job);
}

export function canVary({ input }: Job): boolean {
  return 'example' in input;
}

export function assignmentOf(session: Session): Assignment {
  const draft = draftOf(session);
  let { job } = session;
  const hand = BY_HAND[job.command];
  const method = session.methods.find(({ name }) => name === hand?.algo);
  if (hand && method && draft.free.includes(hand.free) && !draft.free.includes('algo')) {
    const takes = ([key]: [string, unknown]) => method.params.some((param) => param.key === key);
    const tech = job.tech ?? (job.command === 'clock' ? session.method?.tech : undefined);
    const set = Object.fromEntries(Object.entries(job.set).filter(takes));
    job = { ...job, algo: method.name, tech: tech ?? undefined, set };
  }
  const per_student = draft.per_student && canVary(job);
  return { ...draft, format: 'voltree-assignment', version: 1, job, per_student };
}
