/** The forms for one goal and for one question. Each calls `set` with the changed one, or with nothing to delete it. */

import { html, nothing } from 'lit';
import { X } from 'lucide';
import type { AssignmentQuestion } from '../../generated/types/AssignmentQuestion';
import type { Goal } from '../../generated/types/Goal';
import type { GoalNeed } from '../../generated/types/GoalNeed';
import type { QuestionChoice } from '../../generated/types/QuestionChoice';
import { metricsOf } from '../core/metrics';
import type { Session } from '../core/session';
import { describeKey, keyWithUnit } from '../ui/format';
import { checkbox, iconButton, menu } from '../ui/parts';
import { numberField, textField } from './parts';
import { rivals } from './trial';

type Change<Value> = (value?: Value) => void;

export function replaced<Value>(list: Value[], index: number, value?: Value): Value[] {
  return value === undefined ? list.toSpliced(index, 1) : list.with(index, value);
}

function metricMenu(session: Session, metric: string, choose: (metric: string) => void) {
  const keys = new Set([...metricsOf(session.run?.outcome).keys(), metric]);
  return menu(
    'Figure',
    [...keys].map((key) => [key, keyWithUnit(key)] as const),
    metric,
    choose,
  );
}

function methodMenu(
  session: Session,
  label: string,
  none: string,
  algo: string | undefined,
  choose: Change<string>,
) {
  const options = rivals(session).map(({ name, title }) => [name, title] as const);
  return menu(label, [['', none], ...options], algo ?? '', (name) => choose(name || undefined));
}

export function goalEditor(session: Session, goal: Goal, number: number, set: Change<Goal>) {
  const change = (part: Partial<Goal>) => set({ ...goal, ...part });
  const side = goal.at_most === undefined ? 'at_least' : 'at_most';
  const unit = goal.times ? '×' : describeKey(goal.metric).unit;
  const inUnit = (label: string) => (unit ? `${label} (${unit})` : label);
  const need = (name: GoalNeed, label: string) => {
    const others = goal.needs?.filter((each) => each !== name) ?? [];
    return checkbox(label, goal.needs?.includes(name) ?? false, (on) =>
      change({ needs: on ? [...others, name] : others }),
    );
  };
  const sides = [
    ['at_most', 'At most'],
    ['at_least', 'At least'],
  ] as const;
  return html`<fieldset class="item" aria-label="Goal ${number}">
    <div class="row">
      <h3 class="grow">Goal ${number}</h3>
      ${iconButton(X, `Delete goal ${number}`, () => set())}
    </div>
    <div class="fields">
      ${metricMenu(session, goal.metric, (metric) => change({ metric }))}
      ${menu('Must be', sides, side, (to) => change({ at_most: undefined, at_least: undefined, zero_at: undefined, [to]: goal[side] }))}
      ${numberField(inUnit('Bound'), goal[side], (bound = 0) => change({ [side]: bound }))}
      ${methodMenu(session, 'Times the figure of', 'No method', goal.times, (times) => change({ times, ...(Boolean(times) === Boolean(goal.times) ? {} : { [side]: 1, zero_at: undefined }) }))}
      ${numberField('Points', goal.points, (points = 0) => change({ points }))}
      ${numberField(inUnit('Partial credit ends at'), goal.zero_at, (zero_at) => change({ zero_at }), 'None')}
    </div>
    ${textField('Hint for a miss', goal.hint, (hint) => change({ hint: hint || undefined }))}
    <div class="row wrap checks">
      ${need('limits', 'Only within the job’s limits')}
      ${number > 1 ? need('earlier-goals', 'Only once the goals above are met') : nothing}
    </div>
  </fieldset>`;
}

export function questionEditor(
  session: Session,
  question: AssignmentQuestion,
  number: number,
  set: Change<AssignmentQuestion>,
) {
  const change = (part: Partial<AssignmentQuestion>) => set({ ...question, ...part });
  const { choices = [], pick } = question;
  const kinds = [
    ['', 'The figure itself'],
    ['least', 'The choice with least'],
    ['most', 'The choice with most'],
  ] as const;
  const chooseKind = (kind: string) =>
    change(
      kind === 'least' || kind === 'most'
        ? { pick: kind, choices: pick ? choices : [{ text: '' }, { text: '' }] }
        : { pick: undefined, choices: undefined },
    );
  return html`<fieldset class="item" aria-label="Question ${number}">
    <div class="row">
      <h3 class="grow">Question ${number}</h3>
      ${iconButton(X, `Delete question ${number}`, () => set())}
    </div>
    ${textField('Question', question.text, (text) => change({ text }))}
    <div class="fields">
      ${metricMenu(session, question.metric, (metric) => change({ metric }))}
      ${menu('The answer is', kinds, pick ?? '', chooseKind)}
      ${methodMenu(session, 'Run with', 'The job’s method', question.algo, (algo) => change({ algo }))}
      ${numberField('Points', question.points, (points = 0) => change({ points }))}
      ${pick ? nothing : numberField('Tolerance (%)', question.tolerance_pct, (tolerance_pct) => change({ tolerance_pct }), '2')}
    </div>
    ${choices.map((choice, index) => choiceEditor(session, choice, index + 1, (to) => change({ choices: replaced(choices, index, to) })))}
    ${pick ? html`<p><button @click=${() => change({ choices: [...choices, { text: '' }] })}>Add a choice</button></p>` : nothing}
  </fieldset>`;
}

/** A choice is the job with another method, or with one setting changed. */
function choiceEditor(
  session: Session,
  choice: QuestionChoice,
  number: number,
  set: Change<QuestionChoice>,
) {
  const change = (part: Partial<QuestionChoice>) => set({ ...choice, ...part });
  const [key = '', value = ''] = Object.entries(choice.set ?? {})[0] ?? [];
  const method = session.methods.find(({ name }) => name === choice.algo) ?? session.method;
  const params = method?.params.map(({ key, label }) => [key, label] as const) ?? [];
  const chooseMethod = (algo?: string) =>
    change({
      algo,
      text: choice.text || (session.methods.find(({ name }) => name === algo)?.title ?? ''),
    });
  return html`<div class="choice" role="group" aria-label="Choice ${number}">
    ${textField(`Choice ${number}`, choice.text, (text) => change({ text }))}
    ${methodMenu(session, 'Method', 'The same', choice.algo, chooseMethod)}
    ${menu('Setting', [['', 'None'], ...params], key, (to) => change({ set: to ? { [to]: '' } : undefined }))}
    ${key ? textField('Value', String(value), (text) => change({ set: { ...choice.set, [key]: text } })) : html`<span></span>`}
    ${iconButton(X, `Delete choice ${number}`, () => set())}
  </div>`;
}
