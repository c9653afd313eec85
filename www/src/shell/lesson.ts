/** `<vt-lesson>`: a lesson's steps, above the picture that they drive. Fires `close`. */

import { css, html, nothing, type PropertyValues } from 'lit';
import { property, state } from 'lit/decorators.js';
import { X } from 'lucide';
import { metricsOf } from '../core/metrics';
import type { Job } from '../core/types';
import { describeKey, quantity } from '../ui/format';
import { element, emit, iconButton } from '../ui/parts';
import { shared } from '../ui/styles';
import { jobAfter, loadLesson, type Lesson } from './lesson-file';
import { SessionElement } from './session-element';

@element('vt-lesson')
export class LessonPanel extends SessionElement {
  static override styles = [
    shared,
    css`
      section {
        display: grid;
        gap: 2px;
        padding: 6px 10px 10px 16px;
        border-bottom: 1px solid var(--vt-line);
        background: var(--vt-wash);
      }
      .body {
        display: flex;
        flex-wrap: wrap;
        align-items: end;
        justify-content: end;
        gap: 8px 20px;
        padding-right: 6px;
      }
      .text {
        flex: 1 1 320px;
        min-height: 63px;
        font-size: 14px;
        line-height: 1.5;
        overflow-wrap: anywhere;
      }
      h2 .muted {
        margin-left: 8px;
        font-weight: 400;
      }
      b {
        font-weight: 600;
      }
    `,
  ];

  /** A built-in lesson's name, or a URL. */
  @property() source = '';
  @state() private lesson?: Lesson;
  /** One past the last step is the question. */
  @state() private step = 0;
  /** The step's own job, and its figures once it has run. The student may go on from there. */
  private own?: { job: Job; metrics?: Map<string, number> };

  override willUpdate(changed: PropertyValues<this>) {
    const { own, session } = this;
    if (own && session.run?.job === own.job) own.metrics = metricsOf(session.run.outcome);
    if (!changed.has('source')) return;
    const { source } = this;
    this.lesson = undefined;
    void this.session.open(async (job) => {
      const lesson = await loadLesson(source);
      if (source !== this.source) return job;
      this.lesson = lesson;
      return this.enter(lesson, 0);
    });
  }

  private async enter({ steps }: Lesson, step: number) {
    const past = steps.slice(0, step + 1);
    this.step = step;
    this.own = undefined;
    this.session.view.update({ name: past.at(-1)?.view });
    return (this.own = { job: await jobAfter(past) }).job;
  }

  private go(lesson: Lesson, step: number) {
    if (step < lesson.steps.length) void this.session.open(() => this.enter(lesson, step));
    else this.step = step;
  }

  override render() {
    const { lesson, step } = this;
    if (!lesson) return nothing;
    const last = lesson.steps.length - (lesson.question ? 0 : 1);
    const text = lesson.steps[step]?.text;
    const changed =
      text !== undefined && this.own !== undefined && this.own.job !== this.session.job;
    const close = () => emit(this, 'close', null);
    return html`<section aria-label="Lesson">
      <div class="row">
        <h2 class="grow">
          ${lesson.title}<span class="muted"
            >${text === undefined ? 'Your turn' : `Step ${step + 1} of ${lesson.steps.length}`}</span
          >
        </h2>
        ${iconButton(X, 'Close the lesson', close)}
      </div>
      <div class="body">
        <div class="text" aria-live="polite">
          <p>${this.withFigures(text ?? String(lesson.question))}</p>
          ${
            text === undefined && lesson.answer
              ? html`<details>
                  <summary>Answer</summary>
                  ${lesson.answer}
                </details>`
              : nothing
          }
        </div>
        <div class="row">
          ${changed ? html`<button class="quiet" title="The sentence tells of the step as it was" @click=${() => this.go(lesson, step)}>Reset the step</button>` : nothing}
          <button ?disabled=${step === 0} @click=${() => this.go(lesson, step - 1)}>Back</button>
          <button
            class="primary"
            @click=${() => (step < last ? this.go(lesson, step + 1) : close())}
          >
            ${step < last ? 'Next' : 'Finish'}
          </button>
        </div>
      </div>
    </section>`;
  }

  /** Replaces each `{metric}` with its value in the step's run, so that no lesson quotes a stale figure. */
  private withFigures(text: string) {
    return text.split(/\{(\w+)\}/).map((part, index) => {
      if (index % 2 === 0) return part;
      const value = this.own?.metrics?.get(part);
      return html`<b class="number"
        >${value === undefined ? '…' : quantity(value, describeKey(part).unit)}</b
      >`;
    });
  }
}
