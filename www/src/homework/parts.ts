/** What the homework's views share: goals in words, and a few fields. */

import { css, html, nothing } from 'lit';
import { Check, FolderOpen, X } from 'lucide';
import type { Goal } from '../../generated/types/Goal';
import type { GoalMark } from '../../generated/types/GoalMark';
import { describeKey, number } from '../ui/format';
import { icon, valueOf } from '../ui/parts';

export const homeworkStyles = css`
  ul,
  ol {
    list-style: none;
  }
  .goals {
    display: grid;
    gap: 8px;
  }
  .goals li {
    display: grid;
    grid-template-columns: 16px minmax(0, 1fr) auto;
    gap: 0 6px;
  }
  .goals li > .row {
    height: 18px;
  }
  .goals .note {
    grid-column: 2 / -1;
  }
  b {
    font-weight: 600;
  }
  .warning {
    padding: 8px 12px;
    border-radius: 6px;
    background: var(--vt-alarm);
    overflow-wrap: anywhere;
  }
  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  legend {
    padding: 0 0 4px;
  }
  textarea.prose {
    font: inherit;
  }
  .scroll {
    overflow: auto;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    font-size: 12px;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 3px 6px;
    border-bottom: 1px solid var(--vt-grid);
    text-align: right;
  }
  thead th {
    position: sticky;
    top: 0;
    background: var(--vt-panel);
    color: var(--vt-muted);
    font-weight: 500;
  }
  :is(th, td).text {
    text-align: left;
    overflow-wrap: anywhere;
  }
`;

/** Four digits, and always in the metric's own unit, so that a figure and its bound compare at a glance. */
export function figure(metric: string, value: number): string {
  const { unit } = describeKey(metric);
  // An exact balance leaves a rounding error.
  const shown = unit === 'ps' && Math.abs(value) < 0.005 ? 0 : value;
  return `${number(shown, 4)}\u00a0${unit}`.trim();
}

/** Without a mark, a bound that is a multiple of a method's figure is not yet known. */
export function describeGoal(goal: Goal, mark?: GoalMark): string {
  const bounds = (['at_least', 'at_most'] as const).flatMap((side) => {
    const [given, known] = [goal[side], mark?.[side]];
    if (given === undefined) return [];
    const multiple = `${given} × ${goal.times}`;
    const bound = !goal.times
      ? figure(goal.metric, given)
      : known == null
        ? multiple
        : `${figure(goal.metric, known)} (${multiple})`;
    return [`${side.replace('_', ' ')} ${bound}`];
  });
  return `${describeKey(goal.metric).label} ${bounds.join(' and ')}`;
}

export function goalList(goals: Goal[], marks: GoalMark[] = [], withHints = false) {
  const item = (goal: Goal, index: number) => {
    const mark = marks[index];
    const tone = mark?.met ? 'good' : 'bad';
    const detail = mark?.barred
      ? `It does not count while ${mark.barred}.`
      : mark?.value == null
        ? 'This run has no such figure.'
        : `It is ${figure(goal.metric, mark.value)}.`;
    return html`<li>
      <span class="row ${tone}">${mark ? icon(mark.met ? Check : X) : nothing}</span>
      <span>${describeGoal(goal, mark)}</span>
      <span class="number muted">${number(mark?.points ?? 0, 4)} / ${goal.points}</span>
      ${
        mark
          ? html`<p class="note">
              <b class=${tone}>${mark.met ? 'Met' : 'Missed'}.</b> ${detail}
              ${withHints && !mark.met ? goal.hint : nothing}
            </p>`
          : nothing
      }
    </li>`;
  };
  return html`<ol class="goals" aria-label="Goals">
    ${goals.map(item)}
  </ol>`;
}

export function textField(label: string, value: string | undefined, set: (text: string) => void) {
  return html`<label class="field"
    ><span>${label}</span>
    <input type="text" .value=${value ?? ''} @input=${(event: Event) => set(valueOf(event))}
  /></label>`;
}

/** An empty field gives `undefined`. */
export function numberField(
  label: string,
  value: number | null | undefined,
  set: (value?: number) => void,
  placeholder = '',
) {
  const commit = (event: Event) => set(valueOf(event) ? Number(valueOf(event)) : undefined);
  return html`<label class="field"
    ><span>${label}</span>
    <input
      type="number"
      step="any"
      placeholder=${placeholder}
      .value=${String(value ?? '')}
      @change=${commit}
  /></label>`;
}

export function fileButton(
  label: string,
  take: (files: File[]) => unknown,
  { multiple = false, folder = false } = {},
) {
  const choose = () => {
    const input = document.createElement('input');
    Object.assign(input, { type: 'file', multiple, webkitdirectory: folder });
    input.onchange = () => input.files?.length && take([...input.files]);
    input.click();
  };
  return html`<button @click=${choose}>${icon(FolderOpen)} ${label}</button>`;
}

/** A read-only field that holds something to copy. */
export function copyField(label: string, text: string) {
  const copy = (event: Event) => {
    (event.currentTarget as Element).parentElement?.querySelector('input')?.select();
    // An iframe or a plain-http page may be refused the clipboard; the text stays selected.
    navigator.clipboard?.writeText(text).catch(() => undefined);
  };
  return html`<div class="row" style="align-items: end">
    <label class="field grow"
      ><span>${label}</span><input type="text" readonly .value=${text}
    /></label>
    <button aria-label="Copy the ${label.toLowerCase()}" @click=${copy}>Copy</button>
  </div>`;
}
