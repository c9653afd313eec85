/** `<vt-lesson>`: a lesson's steps, next to the picture that they drive. */

import { css, html, nothing } from 'lit';
import { state } from 'lit/decorators.js';
import { X } from 'lucide';
import { sameJob } from '../core/job';
import { figureAt } from '../core/metrics';
import { pool } from '../core/thread';
import type { Job, Outcome } from '../core/types';
import { describeKey, quantity } from '../ui/format';
import { withTerms } from '../ui/glossary';
import { element, iconButton } from '../ui/parts';
import { shared } from '../ui/styles';
import { builtInLessons, jobAfter, loadLesson, placeOf, type Lesson } from './lesson-file';
import { SessionElement } from './session-element';

@element('vt-lesson')
export class LessonPanel extends SessionElement {
  static override styles = [
    shared,
    css`
      :host {
        display: grid;
        grid-template: minmax(0, 1fr) / minmax(0, 1fr);
        min-height: 0;
        border-left: var(--lesson-border, 0);
        container: lesson / inline-size;
      }
      section {
        display: grid;
        grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
        gap: 2px;
        padding: 6px 10px 10px 16px;
        border-bottom: 1px solid var(--vt-line);
        background: var(--vt-wash);
      }
      .body {
        display: grid;
        grid-template: minmax(0, 1fr) / minmax(0, 1fr) fit-content(40%);
        align-items: end;
        gap: 6px 20px;
        padding-right: 6px;
      }
      .text {
        align-self: stretch;
        min-height: 63px;
        overflow: auto;
        font-size: 14px;
        line-height: 1.5;
        overflow-wrap: anywhere;
      }
      .buttons {
        justify-content: end;
      }
      button.next {
        white-space: normal;
      }
      @container lesson (width < 560px) {
        section {
          gap: 0;
          padding: 2px 4px 6px 12px;
        }
        .body {
          grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
        }
        .text {
          font-size: 12.5px;
          line-height: 1.4;
        }
      }
      h2 .muted {
        margin-left: 4px;
        font-weight: 400;
        white-space: nowrap;
      }
      b {
        font-weight: 600;
      }
    `,
  ];

  @state() private loaded?: { source: string; lesson: Lesson };
  /** The step's own job, and its figures once it has run. The student may go on from there. */
  private own?: { lesson: Lesson; step: number; job?: Job; outcome?: Outcome };
  /** The source that was last asked for, and whether that was to start it from its first step. */
  private asked?: { source: string; afresh: boolean };

  /** One past the last step is the question. */
  private get step(): number {
    return Math.min(this.session.view.place.lessonStep ?? 0, this.loaded?.lesson.steps.length ?? 0);
  }

  override willUpdate() {
    const { own, session, loaded, asked } = this;
    const { lesson: source, lessonStep } = session.view.place;
    if (own?.job && session.run && sameJob(session.run.job, own.job))
      own.outcome = session.run.outcome;
    if (source === undefined) return;
    const afresh = lessonStep === undefined;
    this.asked = { source, afresh };
    if (source !== asked?.source || (afresh && !asked.afresh)) this.load(source, afresh);
    else if (loaded && !afresh && (own?.lesson !== loaded.lesson || own.step !== this.step))
      this.resume(loaded.lesson).catch((error: unknown) => session.fail(error));
  }

  private load(source: string, afresh: boolean) {
    const { session } = this;
    this.loaded = undefined;
    const isWanted = () => source === session.view.place.lesson;
    const loading = loadLesson(source).then(
      (lesson) => {
        if (isWanted()) this.loaded = { source, lesson };
      },
      (error: unknown) => {
        // Otherwise every later visit would come back to it, with no panel to close.
        if (isWanted()) session.view.go({ lesson: undefined, lessonStep: undefined });
        throw error;
      },
    );
    if (!afresh) return void loading.catch((error: unknown) => session.fail(error));
    void session.open(async (job) => {
      await loading;
      return this.loaded?.source === source ? this.enter(this.loaded.lesson, 0) : job;
    });
  }

  private async enter(lesson: Lesson, step: number): Promise<Job> {
    const own: LessonPanel['own'] = (this.own = { lesson, step });
    this.session.view.go({ ...placeOf(lesson.steps[step]!), lessonStep: step });
    return (own.job = await jobAfter(lesson.steps.slice(0, step + 1)));
  }

  /** Finds the figures of a step that a link or a reload has come back to, and leaves the student's job alone. */
  private async resume(lesson: Lesson) {
    const { step, session } = this;
    const own: LessonPanel['own'] = (this.own = { lesson, step });
    if (step === lesson.steps.length) return;
    const job = (own.job = await jobAfter(lesson.steps.slice(0, step + 1)));
    if (!sameJob(job, session.job)) own.outcome = await pool.call('measure', { job });
    this.requestUpdate();
  }

  private go(lesson: Lesson, step: number) {
    if (step < lesson.steps.length) void this.session.open(() => this.enter(lesson, step));
    else this.session.view.go({ lessonStep: step });
  }

  override render() {
    const { loaded, step, session } = this;
    if (!loaded) return nothing;
    const { lesson, source } = loaded;
    const last = lesson.steps.length - (lesson.question ? 0 : 1);
    const text = lesson.steps[step]?.text;
    const changed =
      text !== undefined && this.own?.job !== undefined && !sameJob(this.own.job, session.job);
    const open = (next?: string) => session.view.go({ lesson: next, lessonStep: undefined });
    const close = () => open();
    const names = [...builtInLessons.keys()];
    // An embed shows the one lesson that its author chose, unless it may open others.
    const next =
      step >= last && builtInLessons.has(source) && session.view.allows('lessons')
        ? names[names.indexOf(source) + 1]
        : undefined;
    return html`<section aria-label="Lesson">
      <div class="row">
        <h2 class="grow">
          ${lesson.title}
          <span class="muted"
            >${text === undefined ? 'Your turn' : `Step ${step + 1} of ${lesson.steps.length}`}</span
          >
        </h2>
        ${iconButton(X, 'Close the lesson', close)}
      </div>
      <div class="body">
        <div
          class="text"
          aria-live="polite"
          tabindex="0"
          role="group"
          aria-label="The lesson’s text"
        >
          <p>${this.withFigures(text ?? String(lesson.question))}</p>
          ${
            text === undefined && lesson.answer
              ? html`<details>
                  <summary>Answer</summary>
                  ${withTerms(String(lesson.answer))}
                </details>`
              : nothing
          }
        </div>
        <div class="row wrap buttons">
          ${changed ? html`<button class="quiet" title="The sentence tells of the step as it was" @click=${() => this.go(lesson, step)}>Reset the step</button>` : nothing}
          <button ?disabled=${step === 0} @click=${() => this.go(lesson, step - 1)}>Back</button>
          <button
            class=${next ? '' : 'primary'}
            @click=${() => (step < last ? this.go(lesson, step + 1) : close())}
          >
            ${step < last ? 'Next' : 'Finish'}
          </button>
          ${next ? html`<button class="primary next" @click=${() => open(next)}>Next lesson: ${builtInLessons.get(next)?.title}</button>` : nothing}
        </div>
      </div>
    </section>`;
  }

  /** Replaces each `{metric}` with its value in the step's run, so that no lesson quotes a stale figure. */
  private withFigures(text: string) {
    const seen = new Set();
    return text.split(/\{([\w.]+)\}/).map((part, index) => {
      if (index % 2 === 0) return withTerms(part, seen);
      const value = figureAt(this.own?.outcome, part);
      const unit = part
        .split('.')
        .map((key) => describeKey(key).unit)
        .find(Boolean);
      // An exact balance leaves a rounding error.
      const shown = value !== undefined && unit === 'ps' && Math.abs(value) < 0.005 ? 0 : value;
      return html`<b class="number">${shown === undefined ? '…' : quantity(shown, unit)}</b>`;
    });
  }
}
