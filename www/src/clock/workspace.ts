/** The clock workspace. */

import { css, html, nothing } from 'lit';
import { state } from 'lit/decorators.js';
import { cache } from 'lit/directives/cache.js';
import { Pin } from 'lucide';
import type { ClockResult } from '../core/types';
import { Workspace, type Plugin } from '../shell/workspace';
import { Camera } from '../ui/canvas/view';
import '../ui/chart';
import type { Datum } from '../ui/chart';
import { binOf, histogram } from '../ui/chart-data';
import { count } from '../ui/format';
import { element, figures, icon, memo } from '../ui/parts';
import { asText } from './as-text';
import {
  capacitanceCard,
  clockNetCard,
  cornersCard,
  flipFlopCard,
  operatingPoint,
  timingLabel,
  worstElsewhere,
} from './cards';
import { sinkTable, skewChart, slewChart } from './charts';
import { columnsCard } from './columns';
import './die';
import { Model, type ClockRun } from './model';
import { exportFormats, settled } from './offers';
import './power';
import { buffer, symbolOf } from './symbols';
import './variation';
import './waveforms';

type Measure = 'latenessPs' | 'slewPs';

/** All but the first are loaded when opened, to keep the first load small. */
const VIEWS = [
  { name: 'layout', title: 'Layout', load: undefined },
  { name: 'latency', title: 'Latency', load: () => import('./latency') },
  { name: 'steps', title: 'Steps', load: () => import('./steps') },
  { name: 'compare', title: 'Compare', load: () => import('./compare') },
  { name: 'sweep', title: 'Sweep', load: () => import('../shell/sweep') },
] as const;
const MAX_PINS = 3;

@element('vt-clock')
class ClockWorkspace extends Workspace<ClockResult> {
  static override styles = [
    Workspace.styles,
    css`
      .stage {
        grid-template-rows: auto minmax(0, 1fr);
      }
      .stage > :last-child {
        grid-row: 2;
      }
      .columns {
        display: grid;
        grid-template-columns: repeat(2, minmax(0, 1fr));
        gap: 8px;
        margin-top: 4px;
      }
      section.card:has(> details) {
        padding-block: 6px;
      }
      .card:has(> details[open]) {
        padding-bottom: 12px;
      }
      .views {
        gap: 2px;
        padding: 4px 8px;
        border-bottom: 1px solid var(--vt-line);
        background: var(--vt-panel);
      }
      @container playground (width < 640px) {
        .views button {
          padding-inline: 7px;
        }
        .text {
          display: none;
        }
      }
    `,
  ];

  @state() private picked?: number;
  /** The histogram bar whose sinks are lit. */
  @state() private lit?: { measure: Measure; bar: number };
  @state() private listsSinks = false;
  @state() private loaded: ReadonlySet<string> = new Set(['layout']);
  @state() private pins: readonly ClockRun[] = [];

  private readonly camera = new Camera();
  private readonly loadView = memo(({ name, load }: (typeof VIEWS)[number]) => {
    load?.().then(
      () => (this.loaded = new Set([...this.loaded, name])),
      (error: unknown) => this.session.fail(error),
    );
  });
  private readonly bins = memo((model: Model) => ({
    latenessPs: histogram(model.latenessPs),
    slewPs: histogram(model.slewPs, model.result.metrics.max_slew_ps / 50),
  }));
  private readonly skewChart = memo(skewChart);
  private readonly slewChart = memo(slewChart);
  private readonly sinkTable = memo(sinkTable);
  private readonly litSinks = memo((model: Model, lit: ClockWorkspace['lit'], picked?: number) => {
    if (lit)
      return model.sinksWhere(
        (sink) => binOf(this.bins(model)[lit.measure], model[lit.measure][sink]!) === lit.bar,
      );
    return picked !== undefined && model.drivers.has(picked) ? model.sinksUnder(picked) : undefined;
  });

  protected override receive(run: ClockRun, earlier?: ClockRun) {
    const sameDesign = earlier && designOf(earlier) === designOf(run);
    if (!sameDesign) this.camera.look();
    this.picked = sameDesign
      ? Model.of(run).nodeNamed(Model.of(earlier).nameAt(this.picked ?? -1))
      : undefined;
    if (run.scene !== earlier?.scene) this.lit = undefined;
    // The card that was just asked for moves to the top.
    if (run.outcome.variation && earlier?.outcome.variation === null)
      void this.updateComplete.then(() =>
        this.renderRoot.querySelector('.results')?.scrollTo(0, 0),
      );
  }

  protected renderStage(run: ClockRun) {
    const { session } = this;
    const view = VIEWS.find(({ name }) => name === session.view.name) ?? VIEWS[0];
    this.loadView(view);
    const pinned = this.pins.includes(run);
    const full = !pinned && this.pins.length >= MAX_PINS;
    const tab = ({ name, title }: (typeof VIEWS)[number]) =>
      html`<button
        class="quiet"
        aria-pressed=${name === view.name ? 'true' : 'false'}
        ?disabled=${!session.view.allows('views')}
        @click=${() => session.view.update({ name })}
      >
        ${title}
      </button>`;
    return html`<div
        class="views row"
        role="group"
        aria-label="Views"
        ?hidden=${session.view.hidden.has('views')}
      >
        ${VIEWS.map(tab)}<span class="grow"></span>
        <button
          class="quiet"
          aria-label="Pin this run"
          aria-pressed=${pinned ? 'true' : 'false'}
          title=${full ? `${MAX_PINS} runs are pinned; unpin one in Compare` : nothing}
          ?disabled=${full || !session.view.allows('views')}
          @click=${() => this.togglePin(run)}
        >
          ${icon(Pin)}<span class="text">Pin</span>
        </button>
      </div>
      ${cache(this.loaded.has(view.name) ? this.renderView(view.name, run) : nothing)}`;
  }

  private renderView(view: (typeof VIEWS)[number]['name'], run: ClockRun) {
    const { session } = this;
    const model = Model.of(run);
    const pick = ({ detail }: CustomEvent<number | null>) => this.pick(detail ?? undefined);
    switch (view) {
      case 'layout':
        return html`<vt-die
          .model=${model}
          .session=${session}
          .camera=${this.camera}
          .picked=${this.picked}
          .litSinks=${this.litSinks(model, this.lit, this.picked)}
          @pick=${pick}
        ></vt-die>`;
      case 'latency':
        return html`<vt-latency .model=${model} @pick=${pick}></vt-latency>`;
      case 'steps':
        return html`<vt-steps .session=${session} .run=${run}></vt-steps>`;
      case 'compare':
        return html`<vt-compare
          .run=${run}
          .pins=${this.pins}
          .catalog=${session.catalog}
          @unpin=${({ detail }: CustomEvent<ClockRun>) => this.togglePin(detail)}
          @open=${({ detail }: CustomEvent<ClockRun>) => session.load(detail.job)}
        ></vt-compare>`;
      case 'sweep':
        return html`<vt-sweep
          .session=${session}
          .settled=${settled}
          metric="power_uw"
          @open=${() => session.view.update({ name: 'layout' })}
        ></vt-sweep>`;
    }
  }

  private togglePin(run: ClockRun) {
    const others = this.pins.filter((pin) => pin !== run);
    this.pins = others.length < this.pins.length ? others : [...others, run];
  }

  private pick(node?: number) {
    this.picked = node;
    if (node === undefined) this.lit = undefined;
  }

  /** Brings the picked sink's waveform into view, if the results scroll apart from the picture. */
  private revealWaveforms({ target }: Event) {
    const column = this.renderRoot.querySelector('.results');
    if (this.picked === undefined || !column || !(target instanceof HTMLElement)) return;
    const hiddenPx =
      target.getBoundingClientRect().bottom + 12 - column.getBoundingClientRect().bottom;
    if (hiddenPx > 0) column.scrollBy({ top: hiddenPx, behavior: 'smooth' });
  }

  protected renderFigures({ outcome }: ClockRun) {
    const { metrics } = outcome;
    return html`<div class="row">
        <h2 class="grow">${count(metrics.sinks, 'sink')}</h2>
        <span class="badge ${outcome.timing === 'transient' ? 'strong' : ''}"
          >${timingLabel(outcome)}</span
        >
      </div>
      <p class="note">
        ${operatingPoint(outcome)}${outcome.conditions.length > 1 ? `. Times are the worst of ${outcome.conditions.length} operating corners; power is at the first.` : ''}
      </p>
      ${figures([
        ['Skew', metrics.skew_ps < 0.005 ? 0 : metrics.skew_ps, 'ps'],
        ['Worst slew', metrics.max_slew_ps, 'ps'],
        ['Power', metrics.power_uw, 'µW'],
        ['Latency', metrics.latency_ps, 'ps'],
        ['Wire', metrics.wirelength_um, 'µm'],
        [
          outcome.network.buffers.every((cell) => symbolOf(cell) === buffer) ? 'Buffers' : 'Cells',
          metrics.buffers,
        ],
      ])}`;
  }

  protected renderResults(run: ClockRun) {
    const model = Model.of(run);
    const [bins, { palette }] = [this.bins(model), this.theme];
    const litBar = (measure: Measure) => (this.lit?.measure === measure ? this.lit.bar : undefined);
    const light =
      (measure: Measure) =>
      ({ detail }: CustomEvent<Datum>) =>
        (this.lit = litBar(measure) === detail.index ? undefined : { measure, bar: detail.index });
    const slewLimit = run.outcome.limits.find(({ name }) => name === 'slew');
    const { session } = this;
    // What the user has just asked for comes first, where it is seen without scrolling.
    const sampled = run.outcome.variation !== null;
    const variation = html`<section class="card">
      <vt-variation .session=${session} .result=${run.outcome}></vt-variation>
    </section>`;
    const finished = session.state !== 'running' && run.preview === undefined;
    return html`${columnsCard(session, run.outcome)} ${clockNetCard(session, run.outcome)}
      ${sampled ? variation : nothing}
      <section class="card">
        <vt-chart
          heading="Skew"
          pickable
          .chart=${this.skewChart(model, bins.latenessPs, palette, litBar('latenessPs'))}
          @pick=${light('latenessPs')}
        ></vt-chart>
        ${worstElsewhere(run.outcome, 'skew', model.latenessPs)}
      </section>
      <section class="card">
        <vt-chart
          heading="Slew"
          pickable
          .chart=${this.slewChart(bins.slewPs, slewLimit, palette, litBar('slewPs'))}
          @pick=${light('slewPs')}
        ></vt-chart>
        ${worstElsewhere(run.outcome, 'slew', model.slewPs)}
      </section>
      <section class="card"><vt-power .run=${run}></vt-power></section>
      <section class="card">
        <vt-waveforms
          .session=${session}
          .model=${model}
          .run=${finished ? run : undefined}
          .node=${this.picked}
          @shown=${this.revealWaveforms}
        ></vt-waveforms>
      </section>
      ${sampled ? nothing : variation} ${flipFlopCard(run.outcome)} ${cornersCard(run.outcome)}
      ${capacitanceCard(run.outcome)}
      <section class="card">
        <details @toggle=${(event: ToggleEvent) => (this.listsSinks = event.newState === 'open')}>
          <summary>Every sink</summary>
          ${this.listsSinks ? html`<vt-table label="Sinks" pickable .table=${this.sinkTable(model)} @pick=${({ detail }: CustomEvent<number>) => this.pick(model.scene.sinkNode[detail])}></vt-table>` : nothing}
        </details>
      </section>`;
  }
}

/** Edits keep the view and the picked sink; another design starts afresh. */
function designOf({ job }: ClockRun): string {
  const { input, set } = job;
  return JSON.stringify([
    'text' in input ? [input.name, input.text.length] : input,
    set.unit_um,
    set.clock_net,
    set.columns,
  ]);
}

export default {
  Element: ClockWorkspace,
  start: { input: { example: 'banks' }, algo: 'best', set: { timing: 'transient' } },
  accepts: 'a sink file',
  primary: ['clock_vdd', 'skew_ps', 'slew_ps', 'timing', 'flip_flop', 'objective', 'effort'],
  perInput: [
    'sink_edits',
    'blockages',
    'gate_regions',
    'domain_regions',
    'full_swing_regions',
    'full_swing_sinks',
    'wire',
    'clock_net',
    'columns',
    'unit_um',
  ],
  usesTechnology: true,
  exports: exportFormats,
  settled,
  asText,
} satisfies Plugin<ClockResult>;
