/** Tries an assignment out before it is set: what it earns untouched, and what each built-in method would. */

import { html, nothing } from 'lit';
import type { Assignment } from '../../generated/types/Assignment';
import type { SubmissionMark } from '../../generated/types/SubmissionMark';
import { Cancelled, VoltreeError } from '../core/error';
import type { Session } from '../core/session';
import { pool } from '../core/thread';
import type { Method } from '../core/types';
import { count, describeKey, number } from '../ui/format';
import { maxPoints } from './files';
import { describeGoal, figure } from './parts';

export interface Trial {
  assignment: Assignment;
  /** For each question, on a sample design: the right figure, or the right choices. */
  answers: number[][];
  /** Whether two students would get one design, though each should have their own. */
  sameForAll: boolean;
  untouched: SubmissionMark;
  methods: { method: Method; mark?: SubmissionMark }[];
  /** How many methods have yet to run. */
  waiting: number;
}

/** These time what they are given, and build nothing. */
const NOT_RIVALS = ['by-hand', 'manual', 'existing', 'cell-bench'];

export function rivals({ methods }: Session): Method[] {
  return methods.filter(({ name }) => !NOT_RIVALS.includes(name));
}

async function ignoresItsSeed({ job, per_student }: Assignment, signal: AbortSignal) {
  if (!per_student) return false;
  const text = (seed: number) =>
    pool.call('exampleText', { ...job, input: { ...job.input, seed } }, signal);
  const first = await text(1);
  return first !== undefined && first === (await text(2));
}

export async function tryOut(
  session: Session,
  draft: Assignment,
  signal: AbortSignal,
  show: (trial: Trial) => void,
): Promise<Trial> {
  const assignment = JSON.stringify(draft);
  const methods = draft.goals.length ? rivals(session) : [];
  const trial: Trial = {
    assignment: draft,
    answers: await pool.call('verifyAssignment', assignment, signal),
    sameForAll: await ignoresItsSeed(draft, signal),
    untouched: await pool.call('tryMethod', { assignment }, signal),
    methods: [],
    waiting: methods.length,
  };
  show(trial);
  const tryMethod = async (method: Method) => {
    const mark = await pool
      .call('tryMethod', { assignment, algo: method.name }, signal)
      .catch((error: unknown) => {
        if (error instanceof Cancelled || !(error instanceof VoltreeError)) throw error;
        return undefined;
      });
    trial.methods.push({ method, mark });
    trial.waiting -= 1;
    show(trial);
  };
  // The default method searches longest, so it goes last.
  await Promise.all(methods.toReversed().map(tryMethod));
  return trial;
}

function warnings({ assignment, untouched, methods, waiting, sameForAll }: Trial): string[] {
  const { goals, free } = assignment;
  const unreached = goals.flatMap((goal, index) =>
    waiting || methods.some(({ mark }) => mark?.goals[index]?.met)
      ? []
      : [
          `No built-in method reaches goal ${index + 1} (${describeGoal(goal)}) with the settings as they stand. Try it as a student, to be sure that it can be met.`,
        ],
  );
  return [
    ...unreached,
    untouched.points >= maxPoints(assignment) / 2 &&
      `A student who does nothing earns ${count(untouched.points, 'point')}.`,
    goals.length > 0 &&
      free.length === 0 &&
      'Students may change nothing, so they cannot affect the goals.',
    sameForAll &&
      'This example is the same whatever its seed, so every student will get one design.',
  ].filter((text) => typeof text === 'string');
}

export function renderTrial(trial: Trial) {
  const { assignment, untouched, methods, waiting, answers } = trial;
  const { goals, questions, per_student } = assignment;
  const row = (name: string, mark?: SubmissionMark) =>
    html`<tr>
      <td class="text">${name}</td>
      <td>${mark ? number(mark.points, 4) : '–'}</td>
      ${goals.map((goal, index) => {
        const { value, met } = mark?.goals[index] ?? {};
        return html`<td class=${met ? 'good' : 'muted'}>
          ${value == null ? '–' : figure(goal.metric, value)}${met ? '\u00a0✓' : ''}
        </td>`;
      })}
    </tr>`;
  const ranked = methods.toSorted(
    (a, b) =>
      (b.mark?.points ?? -1) - (a.mark?.points ?? -1) ||
      a.method.title.localeCompare(b.method.title),
  );
  const answer = ({ choices, metric }: (typeof questions)[number], index: number) => {
    const texts = answers[index]?.map((value) =>
      choices?.length ? `choice ${value + 1}` : figure(metric, value),
    );
    return html`<p>Question ${index + 1}: the answer is <b>${texts?.join(' or ')}</b>.</p>`;
  };
  return html`${warnings(trial).map((text) => html`<p class="warning" role="alert">${text}</p>`)}
  ${questions.map(answer)}
  ${
    goals.length
      ? html`<div class="scroll trial" tabindex="0" role="group" aria-label="Scores">
          <table
            aria-label="What the built-in methods score"
            aria-busy=${waiting ? 'true' : 'false'}
          >
            <thead>
              <tr>
                <th class="text">Method</th>
                <th>Points</th>
                ${goals.map(({ metric }) => html`<th>${describeKey(metric).label}</th>`)}
              </tr>
            </thead>
            <tbody>
              ${row('Untouched', untouched)}${ranked.map(({ method, mark }) => row(method.title, mark))}
            </tbody>
          </table>
        </div>`
      : nothing
  }
  ${waiting ? html`<p class="note">${count(waiting, 'method')} still to run…</p>` : nothing}
  ${per_student ? html`<p class="note">These figures are for one student’s design.</p>` : nothing}`;
}
