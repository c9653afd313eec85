/**
 * `<vt-assignment>`: an assignment as a student sees it, beside the work.
 * It fires `impose` with the controls to take away, and takes files as a `files` event.
 */

import { css, html, nothing, type PropertyValues } from 'lit';
import { property, state } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { X } from 'lucide';
import type { AssignmentQuestion } from '../../generated/types/AssignmentQuestion';
import { siteUrl } from '../core/assets';
import type { Job } from '../core/types';
import { SessionElement } from '../shell/session-element';
import { LONGEST_SAFE_LINK } from '../shell/sharing';
import { count, describeKey, messageOf, number } from '../ui/format';
import { withTerms } from '../ui/glossary';
import { element, emit, iconButton, valueOf } from '../ui/parts';
import { save, slug } from '../ui/save';
import { shared } from '../ui/styles';
import { Attempt, type HandedIn } from './attempt';
import { maxPoints, openAssignment } from './files';
import { copyField, fileButton, goalList, homeworkStyles } from './parts';
import { isPackaged } from './scorm';

@element('vt-assignment')
export class AssignmentPanel extends SessionElement {
  static override styles = [
    shared,
    homeworkStyles,
    css`
      :host {
        display: block;
        min-height: 0;
        overflow: hidden auto;
        border: solid var(--vt-line);
        border-width: 0 1px 1px 0;
        background: var(--vt-wash);
        scrollbar-width: thin;
      }
      section {
        display: grid;
        grid-template-columns: repeat(auto-fit, minmax(min(100%, 280px), 1fr));
        gap: 12px 28px;
        padding: 10px 16px 14px;
        overflow-wrap: anywhere;
      }
      h2 {
        font-size: 15px;
      }
      .text {
        line-height: 1.5;
        white-space: pre-line;
      }
      form.row {
        align-items: end;
      }
      fieldset,
      .question {
        display: grid;
        gap: 3px;
      }
      .question input {
        width: 130px;
      }
      input[type='radio'] {
        margin: 0;
        accent-color: var(--vt-accent);
      }
    `,
  ];

  /** The assignment's name in the course, its link, or its address. */
  @property() source = '';
  @property({ type: Boolean }) embedded = false;
  @state() private attempt?: Attempt;
  @state() private problem?: string;

  /** The job to go back to. */
  private earlierJob?: Job;
  private wasBegun?: boolean;

  constructor() {
    super();
    this.addEventListener('files', (event) => this.take((event as CustomEvent<File[]>).detail));
  }

  override connectedCallback() {
    super.connectedCallback();
    this.earlierJob ??= this.session.job;
    if (this.hasUpdated) this.load();
  }

  override disconnectedCallback() {
    super.disconnectedCallback();
    this.attempt?.end();
  }

  override willUpdate(changed: PropertyValues<this>) {
    if (changed.has('source')) this.load();
  }

  override updated() {
    const { attempt } = this;
    if (attempt && attempt.begun !== this.wasBegun) emit(this, 'impose', attempt.imposed);
    this.wasBegun = attempt?.begun;
  }

  private load() {
    const { source, session } = this;
    this.attempt?.end();
    this.attempt = this.problem = this.wasBegun = undefined;
    openAssignment(source).then(
      (opened) => {
        if (source !== this.source || !this.isConnected) return;
        this.attempt = new Attempt(opened, session, () => this.requestUpdate());
        void this.attempt.begin();
      },
      (error: unknown) => (this.problem = messageOf(error)),
    );
  }

  private take([file]: File[]) {
    if (file && this.attempt?.begun) void this.attempt.open(file);
  }

  private close() {
    this.attempt?.end();
    this.session.view.go({ assignment: undefined });
    if (this.earlierJob) this.session.load(this.earlierJob);
  }

  override render() {
    const { attempt, problem } = this;
    const assignment = attempt?.opened.assignment;
    const closes = !this.embedded && !isPackaged();
    return html`<section aria-label="Assignment">
      <div class="stack">
        <div class="row">
          <h2 class="grow">${assignment?.title || 'Assignment'}</h2>
          ${assignment ? html`<span class="badge">${count(maxPoints(assignment), 'point')}</span>` : nothing}
          ${closes ? iconButton(X, 'Close the assignment', () => this.close()) : nothing}
        </div>
        ${assignment ? html`<p class="text">${withTerms(assignment.text)}</p>` : nothing}
        ${attempt ? this.renderStudent(attempt) : nothing}
        ${problem && !attempt ? html`<p class="warning" role="alert">${problem}</p>` : nothing}
      </div>
      ${attempt?.begun ? this.renderWork(attempt) : nothing}
    </section>`;
  }

  private renderStudent(attempt: Attempt) {
    if (attempt.system?.student) return html`<p class="note">Working as ${attempt.student}.</p>`;
    const { per_student } = attempt.opened.assignment;
    const submit = (event: SubmitEvent) => {
      event.preventDefault();
      const id = this.renderRoot.querySelector<HTMLInputElement>('#student')?.value ?? '';
      if (per_student && id.trim()) void attempt.begin(id);
    };
    return html`<form class="row" @submit=${submit}>
        <label class="field grow"
          ><span>Your student id</span>
          <input
            id="student"
            type="text"
            required
            maxlength="200"
            spellcheck="false"
            .value=${attempt.student}
            @change=${(event: Event) => per_student || attempt.rename(valueOf(event))}
        /></label>
        ${per_student ? html`<button class=${attempt.begun ? '' : 'primary'}>${attempt.begun ? 'Change' : 'Start'}</button>` : nothing}
      </form>
      ${attempt.begun ? nothing : html`<p class="note">Your id gives you a design of your own. The one shown now is only a sample.</p>`}`;
  }

  private renderWork(attempt: Attempt) {
    const { goals, questions, free } = attempt.opened.assignment;
    const { mark, handedIn, unkept } = attempt;
    return html`<div class="stack">
      ${goals.length ? html`<div aria-live="polite">${goalList(goals, mark?.goals, true)}</div>` : nothing}
      ${mark?.problem && !this.session.error ? html`<p class="warning">${mark.problem}</p>` : nothing}
      ${questions.map((question, index) => this.renderQuestion(attempt, question, index))}
      ${unkept ? html`<p class="warning">${unkept === 'system' ? 'The course system cannot keep all of this work, so it is kept in this browser only.' : 'This browser cannot keep your work.'} Hand in saves it as a file, which you can open here later.</p>` : nothing}
      ${isPackaged() && !attempt.system ? html`<p class="warning">No course system answers, so no score will be reported. Hand in still gives a file.</p>` : nothing}
      <div class="row wrap">
        <button class="primary" @click=${() => this.handIn(attempt)}>Hand in</button>
        ${fileButton('Open', (files) => this.take(files))}
        ${free.length ? html`<button class="quiet" @click=${() => attempt.restart()}>Start again</button>` : nothing}
      </div>
      ${handedIn ? this.renderHandedIn(attempt, handedIn) : nothing}
      ${this.problem ? html`<p class="warning" role="alert">${this.problem}</p>` : nothing}
    </div>`;
  }

  private renderQuestion(attempt: Attempt, question: AssignmentQuestion, index: number) {
    const { text, metric, choices, points } = question;
    const given = attempt.answers[index];
    const asked = html`${text} <span class="muted number">(${count(points, 'point')})</span>`;
    const typed = (event: Event) =>
      attempt.answer(index, valueOf(event) ? Number(valueOf(event)) : undefined);
    if (!choices?.length)
      return html`<label class="question"
        ><span>${asked}</span
        ><span class="row"
          ><input type="number" step="any" .value=${String(given ?? '')} @change=${typed} />
          ${describeKey(metric).unit}</span
        ></label
      >`;
    return html`<fieldset>
      <legend>${asked}</legend>
      ${choices.map((choice, option) => html`<label class="row"><input type="radio" name="question-${index}" .checked=${live(given === option)} @change=${() => attempt.answer(index, option)} />${choice.text}</label>`)}
    </fieldset>`;
  }

  private renderHandedIn(attempt: Attempt, handedIn: HandedIn) {
    const { score, fragment } = handedIn;
    const link = `${siteUrl().href}#${fragment}`;
    const earned = `${number(score?.points ?? 0, 4)} of ${count(maxPoints(attempt.opened.assignment), 'point')}`;
    const status = !score
      ? 'Your work is saved as a file, and nothing has been sent. Give your lecturer that file, or this link.'
      : score.reported
        ? `The course system has your score: ${earned}. Your lecturer may also ask for the file or the link.`
        : `You earned ${earned}, but the course system did not take the score. Give your lecturer the file or the link.`;
    return html`<p role="status">${status}</p>
      ${link.length <= LONGEST_SAFE_LINK ? copyField('Link to your work', link) : html`<p class="note">The link would be too long to be safe, so use the file.</p>`}
      ${score ? html`<p><button @click=${() => this.save(attempt, handedIn)}>Save the file</button></p>` : nothing}`;
  }

  private handIn(attempt: Attempt) {
    this.problem = undefined;
    if (!attempt.student) return void this.renderRoot.querySelector('form')?.reportValidity();
    attempt.handIn().then(
      (handedIn) => handedIn.score ?? this.save(attempt, handedIn),
      (error: unknown) => (this.problem = messageOf(error)),
    );
  }

  private save({ opened, student }: Attempt, { file }: HandedIn) {
    save(
      `${slug(`${opened.assignment.title} ${student}`)}.submission.json`,
      file,
      'application/json',
    );
  }
}
