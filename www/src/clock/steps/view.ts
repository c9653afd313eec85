/** `<vt-steps>`: the method's own trace of this run, to step through and to predict. Fires `shown`. */

import { css, html, nothing } from 'lit';
import { property, query, state } from 'lit/decorators.js';
import { Crosshair } from 'lucide';
import { sameJob, withSettings } from '../../core/job';
import { pool } from '../../core/thread';
import type { ClockResult, Job } from '../../core/types';
import { withInput } from '../../shell/job-changes';
import { SessionElement } from '../../shell/session-element';
import { SideWork } from '../../shell/side-work';
import '../../ui/canvas';
import type { Overlay, PictureCanvas, Spot } from '../../ui/canvas';
import type { Picture } from '../../ui/canvas/view';
import { number } from '../../ui/format';
import { withTerms } from '../../ui/glossary';
import { animate, prefersStillness } from '../../ui/motion';
import { Theme } from '../../ui/palette';
import { DOT, element, emit, icon, LINE, memo, swatch } from '../../ui/parts';
import '../../ui/player';
import { shared } from '../../ui/styles';
import { unsampled, type ClockRun, type Model } from '../model';
import { paintAreas } from '../picture';
import { sideColor } from '../sides';
import { segmentColor, StepPainter, wireFinder } from './painter';
import { delayPs, guessAlong, guessAt, isMerge, type ClockStep, type Guess } from './trace';
import './working';
import type { Shown } from './working';

/** The core records no steps for more. */
const MAX_SINKS = 300;
const GROWTH_MS = 900;
/** A guess within this share of the distance between the two sides counts as right. */
const CLOSE_SHARE = 0.03;
const DIAMOND = 'M5 0l5 5-5 5-5-5z';

@element('vt-steps')
export class Steps extends SessionElement {
  static override styles = [
    shared,
    css`
      :host {
        display: grid;
        grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
        min-height: 0;
      }
      .empty {
        place-self: center;
        justify-items: center;
        max-width: 380px;
        padding: 20px;
        text-align: center;
      }
      /* Room for the question and for its verdict alike, so that the picture keeps its size. */
      vt-player.predicting {
        --text-height: 59px;
        --small-text-height: 68px;
      }
      .predict {
        margin-left: 8px;
      }
      .answer {
        display: inline-flex;
        align-items: center;
        gap: 6px;
        white-space: nowrap;
      }
      .answer input[type='number'],
      .answer button {
        min-height: 24px;
        padding-block: 0;
      }
      .answer input[type='number'] {
        width: 72px;
      }
      b {
        font-weight: 600;
      }
    `,
  ];

  @property({ attribute: false }) run!: ClockRun;
  @property({ attribute: false }) model!: Model;
  @state() private guessed?: { step: ClockStep; guess: Guess };
  @query('vt-canvas') private canvas!: PictureCanvas | null;

  private readonly theme = new Theme(this);
  private readonly work = new SideWork<ClockStep[]>(this);
  private readonly wireFinder = memo(wireFinder);
  private traced?: Job;
  private growth = { share: 1, stop: () => {} };

  private readonly picture = memo((model: Model): Picture => ({
    bounds: model.bounds,
    yUp: true,
    unit: 'µm',
    paint: (pen, view, palette) => paintAreas(pen, view, palette, model),
  }));

  /** Each step's diamonds grow once: when it is reached, or when its guess has been made. */
  private readonly grow = memo((step: ClockStep | undefined, unsolved: boolean) => {
    this.growth.stop();
    const grows = (isMerge(step) || step?.action === 'place') && !prefersStillness();
    this.growth.share = unsolved || grows ? 0 : 1;
    if (unsolved || !grows) return;
    this.growth.stop = animate(GROWTH_MS, (share) => {
      this.growth.share = 1 - (1 - share) ** 2;
      this.canvas?.schedule();
    });
  });

  private readonly announce = memo(
    (steps: ClockStep[] | undefined, index: number, unsolved: boolean) => {
      const method = this.run.outcome.job.algo ?? '';
      emit<Shown | null>(this, 'shown', steps?.length ? { method, steps, index, unsolved } : null);
    },
  );

  private get index(): number {
    return Math.max(
      Math.min(this.session.view.place.step ?? 0, (this.work.value?.length ?? 0) - 1),
      0,
    );
  }

  private get step(): ClockStep | undefined {
    return this.work.value?.[this.index];
  }

  private get guess(): Guess | undefined {
    return this.guessed?.step === this.step ? this.guessed?.guess : undefined;
  }

  private get unsolved(): boolean {
    return this.session.view.place.predict === true && isMerge(this.step) && !this.guess;
  }

  override connectedCallback() {
    super.connectedCallback();
    if (!this.work.value) this.traced = undefined;
  }

  override willUpdate() {
    const { job, outcome } = this.run;
    if (!this.traced || !sameJob(this.traced, job)) {
      this.traced = job;
      this.work.clear();
      const traced = withSettings(job, { trace: true, ...unsampled(this.run) });
      if (outcome.metrics.sinks <= MAX_SINKS)
        this.work.start(
          async (signal) =>
            ((await pool.call('measure', { job: traced }, signal)) as ClockResult).trace ?? [],
        );
    }
    this.grow(this.step, this.unsolved);
  }

  override updated() {
    this.announce(this.work.value, this.index, this.unsolved);
  }

  override render() {
    const { session, model, index, step, guess, unsolved } = this;
    const steps = this.work.value;
    if (!steps || !step) return this.renderEmpty();
    const overlay: Overlay = (pen, view, palette) =>
      new StepPainter(pen, view, palette, model, this.wireFinder(model)).paint(steps, {
        index,
        grown: this.growth.share,
        guess,
      });
    const { predict = false } = session.view.place;
    return html`<vt-canvas
        label="Steps"
        upright
        style="--cursor: ${unsolved ? 'crosshair' : 'grab'}"
        .stepping=${!unsolved}
        .picture=${this.picture(model)}
        .overlay=${overlay}
        @tap=${({ detail }: CustomEvent<Spot>) => unsolved && this.answer(guessAt(step, detail))}
      >
        <slot slot="options" name="options"></slot>
        <div slot="legend" class="legend">${this.renderLegend(steps, step)}</div>
      </vt-canvas>
      <vt-player
        class=${predict ? 'predicting' : ''}
        .count=${steps.length}
        .index=${index}
        .held=${unsolved}
        @step=${({ detail }: CustomEvent<number>) => session.view.go({ step: detail })}
      >
        <span slot="text"
          >${unsolved ? this.renderQuestion(step) : guess ? renderVerdict(step, guess) : withTerms(step.text)}</span
        >
        <button
          class="quiet predict"
          title="Hide each merge until you have said where its tapping point goes"
          aria-pressed=${predict ? 'true' : 'false'}
          ?hidden=${!steps.some(isMerge)}
          @click=${this.togglePredict}
        >
          ${icon(Crosshair)} Predict
        </button>
      </vt-player>`;
  }

  private renderLegend(steps: ClockStep[], step: ClockStep) {
    const { palette } = this.theme;
    const kept = (kind: string) =>
      steps.some(({ shapes }) => shapes.some((shape) => shape.kind === kind && shape.keep));
    return [
      swatch(palette.edge, 'Sinks', DOT),
      isMerge(step)
        ? ['A', 'B'].map((letter, side) =>
            swatch(sideColor(palette, side), `Reach of ${letter}`, DIAMOND),
          )
        : nothing,
      kept('segment') || kept('region')
        ? swatch(
            segmentColor(palette),
            kept('segment') ? 'Merging segment' : 'Merging region',
            LINE,
          )
        : nothing,
      swatch(palette.lit, 'This step', LINE),
    ];
  }

  private renderQuestion(step: ClockStep) {
    const check = () => {
      const typed = this.renderRoot.querySelector('input');
      if (typed?.reportValidity()) this.answer(guessAlong(step, typed.valueAsNumber));
    };
    return html`${withTerms('Where should the tapping point of A and B go? Click it in the picture, or work out')}
      <span class="answer">
        <label for="answer">the wire to A:</label>
        <input
          id="answer"
          type="number"
          min="0"
          step="any"
          required
          @keydown=${({ key }: KeyboardEvent) => key === 'Enter' && check()}
        />
        µm <button @click=${check}>Check</button>
      </span>`;
  }

  private answer(guess: Guess | undefined) {
    if (guess && this.step) this.guessed = { step: this.step, guess };
  }

  /** Turning it on moves to the next merge, because the answer to this one has been seen. */
  private togglePredict() {
    const { view } = this.session;
    const [steps, predict] = [this.work.value ?? [], !view.place.predict];
    const next = steps.findIndex((step, index) => index > this.index && isMerge(step));
    this.guessed = undefined;
    view.go({ predict, step: predict ? (next < 0 ? steps.findIndex(isMerge) : next) : this.index });
  }

  private renderEmpty() {
    const { session, work, run } = this;
    if (work.busy || work.error)
      return html`<p class="empty muted" role="status">
        ${work.error?.message ?? 'Recording the steps…'}
      </p>`;
    if (run.outcome.metrics.sinks <= MAX_SINKS)
      return html`<p class="empty muted">
        This method records no steps. Those that merge or split subtrees do, such as greedy DME.
      </p>`;
    const smaller = () =>
      session.open(async (job) => {
        const small = await withInput(job, { example: 'teaching' });
        // The default method builds Steiner trees, which have no merging segments to watch.
        const plain = job.algo === 'best' && session.view.allows('method');
        return plain ? { ...small, algo: 'greedy-dme', set: {} } : small;
      });
    return html`<div class="empty stack">
      <p class="muted">Steps are recorded for up to ${MAX_SINKS} sinks.</p>
      <button class="primary" ?disabled=${!session.view.allows('input')} @click=${smaller}>
        Follow twelve sinks
      </button>
    </div>`;
  }
}

function renderVerdict(step: ClockStep, { lengthsUm, offUm }: Guess) {
  const [toA = 0, toB = 0] = step.sides?.map(({ length_um }) => length_um) ?? [];
  const close = offUm <= CLOSE_SHARE * (toA + toB);
  const lagPs = delayPs(step, 0, lengthsUm[0]) - delayPs(step, 1, lengthsUm[1]);
  const lag =
    Math.abs(lagPs) >= 0.005
      ? `From your point, A’s sinks are clocked ${number(Math.abs(lagPs))} ps ${lagPs > 0 ? 'after' : 'before'} B’s.`
      : !close && Number.isFinite(lagPs)
        ? 'Your point balances too, but takes more wire.'
        : '';
  return html`<b class=${close ? 'good' : ''}
      >${close ? 'Right: ' : ''}${number(offUm, 2)} µm off.</b
    >
    The method takes ${number(toA, 4)} µm of wire to A and ${number(toB, 4)} µm to B. ${lag}`;
}
