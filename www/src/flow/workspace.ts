/** The whole-chip workspace. */

import { css, html, nothing } from 'lit';
import { state } from 'lit/decorators.js';
import type { FlowStep } from '../../generated/types/FlowStep';
import type { Model } from '../clock/model';
import { shading, wireLegend } from '../clock/shading';
import { symbolLegend } from '../clock/symbols';
import { supplyColor } from '../logic/model';
import { DIAMOND } from '../logic/symbols';
import { withExampleAsFile } from '../shell/job-changes';
import { Workspace, type Plugin, type Settled } from '../shell/workspace';
import '../ui/canvas';
import type { Spot, Tip } from '../ui/canvas';
import { Camera } from '../ui/canvas/view';
import '../ui/chart';
import { count, number, quantity } from '../ui/format';
import { checkbox, element, facts, figures, memo, swatch } from '../ui/parts';
import { powerTable, slackChart, waterfall } from './charts';
import { tipAt } from './inspect';
import {
  diePicture,
  treeOf,
  treePalette,
  type FlowResult,
  type FlowRun,
  type Layers,
} from './picture';

const LAYERS: [Layers, string][] = [
  ['both', 'Both'],
  ['logic', 'Logic'],
  ['clock', 'Clock'],
];
const LEFT_OUT = { off: 'off', 'no-gain': 'no gain here', 'misses-timing': 'misses timing' };

@element('vt-flow')
class FlowWorkspace extends Workspace<FlowResult> {
  static override styles = [
    Workspace.styles,
    css`
      .steps {
        display: grid;
        grid-template-columns: minmax(0, 1fr) auto;
        align-items: center;
        gap: 2px 8px;
      }
      .steps > span {
        text-align: right;
      }
    `,
  ];

  @state() private layers: Layers = 'both';
  @state() private hovered?: Tip;
  @state() private picked?: Tip;

  private readonly camera = new Camera();
  private readonly tree = memo(treeOf);
  private readonly picture = memo(diePicture);
  private readonly waterfall = memo(waterfall);
  private readonly powerTable = memo(powerTable);
  private readonly slackCharts = { setup: memo(slackChart), hold: memo(slackChart) };

  protected override receive(run: FlowRun, earlier?: FlowRun) {
    if (run.job.input !== earlier?.job.input) this.camera.look();
    this.hovered = this.picked = undefined;
  }

  protected renderStage(run: FlowRun) {
    const [{ outcome }, model, { layers }] = [run, this.tree(run), this];
    const tip = (spot: Spot | null) => (spot ? tipAt(outcome, model, layers, spot) : undefined);
    return html`<vt-canvas
      label="Die"
      style="--cursor: ${this.hovered ? 'pointer' : 'grab'}"
      .camera=${this.camera}
      .picture=${this.picture(outcome, model, layers)}
      .tip=${this.hovered ?? this.picked}
      @hover=${({ detail }: CustomEvent<Spot | null>) => (this.hovered = tip(detail))}
      @tap=${({ detail }: CustomEvent<Spot>) => (this.picked = tip(detail))}
    >
      <div slot="tools" class="toolbar floating" role="group" aria-label="Layers">
        ${LAYERS.map(([name, label]) => html`<button class="quiet" aria-pressed=${name === layers} @click=${() => (this.layers = name)}>${label}</button>`)}
      </div>
      <div slot="legend" class="legend">${this.renderLegend(outcome, model)}</div>
    </vt-canvas>`;
  }

  private renderLegend({ metrics }: FlowResult, model: Model) {
    const { palette } = this.theme;
    const supplies = [metrics.high_logic_v, metrics.low_logic_v].map((volts, level) =>
      swatch(supplyColor(palette, level, 2), `Logic at ${quantity(volts, 'V')}`),
    );
    if (this.layers === 'logic') return [...supplies, swatch(palette.ink, 'Converter', DIAMOND)];
    return [
      this.layers === 'both' ? supplies : nothing,
      html`<span>Arrival</span>`,
      shading(model, 'arrival').legend(palette),
      symbolLegend(model, treePalette(palette)),
      wireLegend(model, treePalette(palette)),
    ];
  }

  protected renderFigures({ outcome: { metrics, placement } }: FlowRun) {
    return html`<div class="row">
        <h2 class="grow">
          ${count(metrics.gates, 'gate')}, ${count(metrics.flip_flops, 'flip-flop')}
        </h2>
        <span class="badge">${placement === 'quick' ? 'Quick placement' : 'Placed by DEF'}</span>
      </div>
      ${figures([
        ['Power saved', metrics.power_saving_pct, '%'],
        ['Power', metrics.power_uw, 'µW'],
        ['Period', metrics.period_ns, 'ns'],
        ['Clock swing', metrics.clock_v, 'V'],
        ['Gates lowered', metrics.lowered_gates],
        ['Skew', metrics.skew_ps, 'ps'],
      ])}`;
  }

  private renderStep({ key, title, state, saved_uw }: FlowStep, originalUw: number) {
    const { session } = this;
    const on = String(session.job.set[key] ?? true) === 'true';
    const saved = `${quantity(saved_uw, 'µW')}, ${number((100 * saved_uw) / originalUw, 2)} %`;
    return html`${checkbox(title, on, (on) => session.set({ [key]: on ? undefined : false }), !session.view.allows(key))}
      <span class="number ${state === 'kept' ? '' : 'muted'}"
        >${state === 'kept' ? saved : LEFT_OUT[state]}</span
      >`;
  }

  protected renderResults({ outcome }: FlowRun) {
    const [{ metrics, steps }, { palette }] = [outcome, this.theme];
    return html`<section class="card">
        <vt-chart
          heading="Power saved by each step"
          style="--chart-height: 170px"
          .chart=${this.waterfall(outcome, palette)}
        ></vt-chart>
        <div class="steps" role="group" aria-label="Steps">
          ${steps.map((step) => this.renderStep(step, metrics.original_power_uw))}
        </div>
        <p class="note">
          Each saving is on top of the steps above it, so leaving one out lets the later ones save
          more.
        </p>
      </section>
      <section class="card">
        <h2>Against either half alone</h2>
        ${facts([
          ['Clock alone', quantity(metrics.clock_alone_uw, 'µW')],
          ['Logic alone', quantity(metrics.logic_alone_uw, 'µW')],
          ['Together', quantity(metrics.power_uw, 'µW')],
        ])}
        ${outcome.limits_met ? nothing : html`<p class="note">This run misses a limit, so these are not three working designs.</p>`}
        <vt-table label="Power by part" .table=${this.powerTable(outcome)}></vt-table>
      </section>
      ${(['setup', 'hold'] as const).map(
        (check) =>
          html`<section class="card">
            <vt-chart
              heading=${check === 'setup' ? 'Setup slack' : 'Hold slack'}
              .chart=${this.slackCharts[check](outcome, check, palette)}
            ></vt-chart>
          </section>`,
      )}`;
  }
}

function settled(key: string, { outcome: { metrics } }: FlowRun): Settled | undefined {
  if (key === 'period_ns') return { value: metrics.period_ns };
  if (key === 'clock_vdd') return { value: metrics.clock_v };
  return key === 'logic_vdd'
    ? { value: metrics.low_logic_v, range: { min: 0.6, max: 0.95, step: 0.01 } }
    : undefined;
}

export default {
  Element: FlowWorkspace,
  start: { input: { example: 'pipeline' } },
  accepts: 'a sequential netlist, and its DEF if it has one',
  primary: ['logic_vdd', 'clock_vdd', 'period_ns'],
  perInput: ['period_ns'],
  exports: () => [
    { format: 'csv', label: 'Gates', extension: 'csv' },
    { format: 'svg', label: 'Picture', extension: 'svg' },
    { format: 'spice', label: 'Clock tree for SPICE', extension: 'sp' },
  ],
  settled,
  asText: ({ job }) => withExampleAsFile(job),
} satisfies Plugin<FlowResult>;
