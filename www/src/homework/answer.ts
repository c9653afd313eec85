/** `<vt-answer>`: one row of a gradebook in full, with its picture. Fires `done` when the dialog should close. */

import { css, html, LitElement, nothing, type PropertyValues } from 'lit';
import { property } from 'lit/decorators.js';
import type { Session } from '../core/session';
import { pool } from '../core/thread';
import type { Job } from '../core/types';
import { SideWork } from '../shell/side-work';
import { number, sentence } from '../ui/format';
import { element, emit } from '../ui/parts';
import { shared, stacked } from '../ui/styles';
import type { Marked } from './marking';
import { figure, goalList, homeworkStyles } from './parts';

@element('vt-answer')
export class AnswerView extends LitElement {
  static override styles = [
    shared,
    stacked,
    homeworkStyles,
    css`
      :host {
        gap: 8px;
        overflow-wrap: anywhere;
      }
      img {
        width: 100%;
        max-height: 280px;
        object-fit: contain;
        border: 1px solid var(--vt-line);
        border-radius: 8px;
        background: white;
      }
    `,
  ];

  @property({ attribute: false }) session!: Session;
  @property({ attribute: false }) marked!: Marked;
  @property({ type: Number }) row = 0;

  private readonly shown = new SideWork<{ job: Job; picture: string }>(this);

  override willUpdate(changed: PropertyValues<this>) {
    if (!changed.has('marked') && !changed.has('row')) return;
    const { opened, entries, gradebook } = this.marked;
    const entry = entries[this.row];
    this.shown.clear();
    if (!entry || gradebook.rows[this.row]?.problem) return;
    this.shown.start(async (signal) => {
      const job = await pool.call('markedJob', { assignment: opened.fragment, ...entry }, signal);
      const svg = new TextDecoder().decode(
        await pool.call('export', { job, format: 'svg' }, signal),
      );
      return { job, picture: `data:image/svg+xml,${encodeURIComponent(svg)}` };
    });
  }

  override render() {
    const { goals, questions, free } = this.marked.opened.assignment;
    const row = this.marked.gradebook.rows[this.row];
    if (!row) return nothing;
    const { job, picture } = this.shown.value ?? {};
    const answer = (
      { text, metric, choices, points }: (typeof questions)[number],
      index: number,
    ) => {
      const { given, right = [], points: earned = 0 } = row.questions[index] ?? {};
      const say = (value: number) =>
        choices?.length ? (choices[value]?.text ?? 'no such choice') : figure(metric, value);
      const verdict =
        given == null
          ? 'Not answered.'
          : `${say(given)}. The right answer: ${right.map(say).join(' or ')}.`;
      return html`<p>
        ${text} <span class="muted">${verdict} ${number(earned, 4)} / ${points}</span>
      </p>`;
    };
    const settings = Object.entries(job?.set ?? {}).filter(([key]) => free.includes(key));
    const choices = [...(job && free.includes('algo') ? [['algo', job.algo]] : []), ...settings];
    return html`<h3>${row.student}</h3>
      <p class="note">${row.source}</p>
      ${row.problem ? html`<p class="warning">${sentence(row.problem)}</p>` : goalList(goals, row.goals)}
      ${row.questions.length ? questions.map(answer) : nothing}
      ${choices.length ? html`<p class="note">${choices.map(([key, value]) => `${key} = ${String(value)}`).join(', ')}</p>` : nothing}
      ${picture ? html`<img alt="The picture of this answer" src=${picture} />` : nothing}
      ${job ? html`<p><button @click=${() => this.open(job)}>Open in the playground</button></p>` : nothing}`;
  }

  private open(job: Job) {
    this.session.view.update({ place: {} });
    this.session.load(job);
    emit(this, 'done', null);
  }
}
