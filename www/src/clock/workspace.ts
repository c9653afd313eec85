/** The clock workspace. */

import { css, html, nothing } from 'lit';
import { state } from 'lit/decorators.js';
import { inputName } from '../core/job';
import type { ClockResult } from '../core/types';
import { Workspace, type Plugin, type Settled } from '../shell/workspace';
import { Camera } from '../ui/canvas/view';
import '../ui/chart';
import type { Datum } from '../ui/chart';
import { binOf, histogram } from '../ui/chart-data';
import { count } from '../ui/format';
import { element, figures, memo } from '../ui/parts';
import { asText } from './as-text';
import { sinkTable, skewChart, slewChart } from './charts';
import './die';
import { Model, type ClockRun } from './model';
import './power';

type Measure = 'latenessPs' | 'slewPs';

@element('vt-clock')
class ClockWorkspace extends Workspace<ClockResult> {
  static override styles = [Workspace.styles, css``];

  @state() private picked?: number;
  /** The histogram bar whose sinks are lit. */
  @state() private lit?: { measure: Measure; bar: number };
  @state() private listsSinks = false;

  private readonly camera = new Camera();
  private readonly bins = memo((model: Model) => ({
    latenessPs: histogram(model.latenessPs),
    slewPs: histogram(model.slewPs, 0.5),
  }));
  private readonly skewChart = memo(skewChart);
  private readonly slewChart = memo(slewChart);
  private readonly sinkTable = memo(sinkTable);
  private readonly litSinks = memo(
    (model: Model, lit: ClockWorkspace['lit']) =>
      lit &&
      model.sinksWhere(
        (sink) => binOf(this.bins(model)[lit.measure], model[lit.measure][sink]!) === lit.bar,
      ),
  );

  protected override receive(run: ClockRun, earlier?: ClockRun) {
    const sameDesign =
      earlier &&
      inputName(earlier.job) === inputName(run.job) &&
      earlier.job.set.unit_um === run.job.set.unit_um &&
      ('text' in run.job.input
        ? true
        : JSON.stringify(earlier.job.input) === JSON.stringify(run.job.input));
    if (!sameDesign) this.camera.look();
    this.picked = sameDesign
      ? Model.of(run).nodeNamed(Model.of(earlier).nameAt(this.picked ?? -1))
      : undefined;
    this.lit = undefined;
  }

  protected renderStage(run: ClockRun) {
    const model = Model.of(run);
    return html`<vt-die
      .model=${model}
      .session=${this.session}
      .camera=${this.camera}
      .picked=${this.picked}
      .litSinks=${this.litSinks(model, this.lit)}
      @pick=${({ detail }: CustomEvent<number | null>) => this.pick(detail ?? undefined)}
    ></vt-die>`;
  }

  private pick(node?: number) {
    this.picked = node;
    if (node === undefined) this.lit = undefined;
  }

  protected renderFigures({ outcome: { metrics } }: ClockRun) {
    return html`<div class="row">
        <h2 class="grow">${count(metrics.sinks, 'sink')}</h2>
        <span class="badge">Quick estimate</span>
      </div>
      ${figures([
        ['Skew', metrics.skew_ps < 0.005 ? 0 : metrics.skew_ps, 'ps'],
        ['Worst slew', metrics.max_slew_ps, 'ps'],
        ['Power', metrics.power_uw, 'µW'],
        ['Latency', metrics.latency_ps, 'ps'],
        ['Wire', metrics.wirelength_um, 'µm'],
        ['Buffers', metrics.buffers],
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
    return html` <section class="card">
        <vt-chart
          heading="Skew"
          pickable
          .chart=${this.skewChart(model, bins.latenessPs, palette, litBar('latenessPs'))}
          @pick=${light('latenessPs')}
        ></vt-chart>
      </section>
      <section class="card">
        <vt-chart
          heading="Slew"
          pickable
          .chart=${this.slewChart(bins.slewPs, slewLimit, palette, litBar('slewPs'))}
          @pick=${light('slewPs')}
        ></vt-chart>
      </section>
      <section class="card"><vt-power .run=${run}></vt-power></section>
      <section class="card">
        <details @toggle=${(event: ToggleEvent) => (this.listsSinks = event.newState === 'open')}>
          <summary>Every sink</summary>
          ${this.listsSinks ? html`<vt-table label="Sinks" pickable .table=${this.sinkTable(model)} @pick=${({ detail }: CustomEvent<number>) => this.pick(model.scene.sinkNode[detail])}></vt-table>` : nothing}
        </details>
      </section>`;
  }
}

function settled(key: string, { outcome }: ClockRun): Settled | undefined {
  const { clock_v, min_v, max_v, frequency_mhz } = outcome.operating;
  if (key === 'clock_vdd') return { value: clock_v, range: { min: min_v, max: max_v, step: 0.01 } };
  if (key === 'frequency_mhz') return { value: frequency_mhz };
  const limit = outcome.limits.find(({ name }) => `${name}_ps` === key);
  return limit && { value: limit.limit };
}

export default {
  Element: ClockWorkspace,
  start: { input: { example: 'banks' }, set: { clock_vdd: 0.7 } },
  accepts: 'a sink file',
  primary: ['clock_vdd', 'skew_ps', 'slew_ps'],
  perInput: ['sink_edits', 'blockages', 'gates', 'domains', 'columns', 'unit_um'],
  usesTechnology: true,
  exports: () => [{ format: 'svg', label: 'Picture', extension: 'svg' }],
  settled,
  asText,
} satisfies Plugin<ClockResult>;
