/** `<vt-steps>`: the method's own trace of this run, to step, play and scrub through. */

import { css, html, LitElement } from 'lit';
import { property, state } from 'lit/decorators.js';
import type { ClockStep } from '../../generated/types/ClockStep';
import type { StepShape } from '../../generated/types/StepShape';
import { sameJob, withSettings } from '../core/job';
import type { Session } from '../core/session';
import { pool } from '../core/thread';
import type { ClockResult, Job } from '../core/types';
import { withInput } from '../shell/job-changes';
import { SideWork } from '../shell/side-work';
import '../ui/canvas';
import type { Overlay } from '../ui/canvas';
import { circle, type Pen } from '../ui/canvas/pen';
import type { Picture, View } from '../ui/canvas/view';
import { seriesColor, Theme, type Palette } from '../ui/palette';
import { element, LINE, memo, swatch } from '../ui/parts';
import '../ui/player';
import { shared } from '../ui/styles';
import { Model, unsampled, type ClockRun } from './model';
import { paintAreas, paintSinks } from './picture';
import { buffer, trace } from './symbols';

/** The core records no steps for more. */
const MAX_SINKS = 300;

@element('vt-steps')
export class Steps extends LitElement {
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
    `,
  ];

  @property({ attribute: false }) session!: Session;
  @property({ attribute: false }) run!: ClockRun;
  @state() private index = 0;

  private readonly theme = new Theme(this);
  private readonly work = new SideWork<ClockStep[]>(this);
  private traced?: Job;

  private readonly picture = memo((model: Model): Picture => ({
    bounds: model.bounds,
    yUp: true,
    unit: 'µm',
    *paint(pen, view, palette) {
      paintAreas(pen, view, palette, model);
      yield* paintSinks(
        pen,
        view,
        { ...palette, ramp: [palette.muted, palette.muted] },
        model,
        'arrival',
      );
    },
  }));

  override connectedCallback() {
    super.connectedCallback();
    if (!this.work.value) this.traced = undefined;
    this.requestUpdate();
  }

  override willUpdate() {
    const { job, outcome } = this.run;
    if (this.traced && sameJob(this.traced, job)) return;
    this.traced = job;
    this.index = 0;
    this.work.clear();
    if (outcome.metrics.sinks > MAX_SINKS) return;
    const traced = withSettings(job, { trace: true, ...unsampled(this.run) });
    this.work.start(
      async (signal) =>
        ((await pool.call('measure', { job: traced }, signal)) as ClockResult).trace ?? [],
    );
  }

  override render() {
    const {
      work: { value: steps },
      index,
      theme: { palette },
    } = this;
    if (!steps?.length) return this.renderEmpty();
    return html`<vt-canvas
        label="Steps"
        .picture=${this.picture(Model.of(this.run))}
        .overlay=${overlay(steps, index)}
      >
        <div slot="legend" class="legend">
          ${swatch(palette.lit, 'This step')}${swatch(seriesColor(palette, 0), 'Merging segments', LINE)}${swatch(palette.wire, 'Wires', LINE)}
        </div>
      </vt-canvas>
      <vt-player
        .count=${steps.length}
        .index=${index}
        .text=${steps[index]?.text ?? ''}
        @step=${({ detail }: CustomEvent<number>) => (this.index = detail)}
      ></vt-player>`;
  }

  private renderEmpty() {
    const { session, work, run } = this;
    if (work.busy || work.error)
      return html`<p class="empty muted" role="status">
        ${work.error?.message ?? 'Recording the steps…'}
      </p>`;
    if (run.outcome.metrics.sinks <= MAX_SINKS)
      return html`<p class="empty muted">
        This method records no steps. Those that merge subtrees do, such as greedy and slew-aware
        DME.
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

function overlay(steps: ClockStep[], index: number): Overlay {
  return (pen, view, palette) => {
    for (const { shapes } of steps.slice(0, index)) {
      for (const shape of shapes)
        if (shape.keep) paintShape(pen, view, shape, keptColor(shape, palette), 1.5);
    }
    for (const shape of steps[index]?.shapes ?? [])
      paintShape(
        pen,
        view,
        shape,
        shape.kind === 'window' ? seriesColor(palette, 2) : palette.lit,
        3,
      );
  };
}

function keptColor({ kind }: StepShape, palette: Palette) {
  return kind === 'wire' ? palette.wire : kind === 'buffer' ? palette.ink : seriesColor(palette, 0);
}

function paintShape(
  pen: Pen,
  view: View,
  { kind, points }: StepShape,
  color: string,
  width: number,
) {
  const places = points.map(({ x_um, y_um }) => [view.x(x_um), view.y(y_um)] as const);
  const [first, last] = [places[0], places.at(-1)];
  if (!first || !last) return;
  Object.assign(pen, {
    strokeStyle: color,
    fillStyle: color,
    lineWidth: kind === 'pair' ? 1.2 : kind === 'window' ? 7 : width,
  });
  pen.globalAlpha = kind === 'window' ? 0.5 : 1;
  pen.setLineDash(kind === 'pair' ? [4, 4] : []);
  pen.beginPath();
  for (const place of kind === 'wire' ? [first, [last[0], first[1]] as const, last] : places)
    pen.lineTo(...place);
  if (kind === 'region') pen.closePath();
  pen.stroke();
  pen.globalAlpha = 0.15;
  if (kind === 'region') pen.fill();
  pen.globalAlpha = 1;
  pen.setLineDash([]);
  pen.beginPath();
  // A segment may have shrunk to a point, which a line would not show.
  if (kind === 'buffer') trace(pen, buffer, ...first, 4 + width);
  else if (kind !== 'wire')
    for (const place of places) circle(pen, ...place, kind === 'point' ? 5 : width);
  pen.fill();
}
