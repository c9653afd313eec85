/** The logic workspace. */

import { css, html, nothing } from 'lit';
import { state } from 'lit/decorators.js';
import { Footprints } from 'lucide';
import type { Job } from '../core/types';
import { withExampleAsFile } from '../shell/job-changes';
import { Workspace, type Plugin, type Settled } from '../shell/workspace';
import '../ui/canvas';
import type { Spot } from '../ui/canvas';
import { Camera } from '../ui/canvas/view';
import '../ui/chart';
import type { Datum } from '../ui/chart';
import { count, number, quantity } from '../ui/format';
import { DASHES, element, figures, icon, LINE, memo, swatch } from '../ui/parts';
import '../ui/player';
import { gatesInBar, gateTable, slackBins, slackChart } from './charts';
import './curve';
import { highlight, netNear, netTip, nextLevel } from './inspect';
import { byHand, supplyColor, withExampleRules, type ScaleResult, type ScaleRun } from './model';
import { criticalPath, falsePath } from './paths';
import { circuitPicture, falseColor } from './picture';
import { atStep } from './replay';
import { DIAMOND } from './symbols';

@element('vt-logic')
class LogicWorkspace extends Workspace<ScaleResult> {
  static override styles = [
    Workspace.styles,
    css`
      .stage {
        grid-template-rows: minmax(0, 1fr) auto;
      }
      b {
        font-weight: 600;
        overflow-wrap: anywhere;
      }
    `,
  ];

  @state() private hovered?: number;
  @state() private picked?: number;
  @state() private litBar?: Datum;
  @state() private wantsFalsePath = false;
  @state() private listsGates = false;
  /** The last change by hand, which its run may not have caught up with. */
  private edited?: { job: Job; levels: number[] };
  /** The saving before that change. */
  private savedBeforePct?: number;

  private readonly camera = new Camera();
  private readonly picture = memo(circuitPicture);
  private readonly atStep = memo(atStep);
  private readonly overlay = memo(highlight);
  private readonly bins = memo(slackBins);
  private readonly slackChart = memo(slackChart);
  private readonly gateTable = memo(gateTable);
  private readonly litGates = memo(({ circuit }: ScaleResult, bar?: Datum) =>
    bar ? gatesInBar(circuit, this.bins(circuit), bar.series, bar.index) : [],
  );

  private get step() {
    return Math.min(
      this.session.view.place.step ?? 0,
      Math.max((this.run?.outcome.trace.length ?? 0) - 1, 0),
    );
  }

  private get editable() {
    const { job, view } = this.session;
    const needed = ['edit', 'assignment', ...(job.algo === 'manual' ? [] : ['method'])];
    return needed.every((name) => view.allows(name));
  }

  protected override receive(run: ScaleRun, earlier?: ScaleRun) {
    const byClick = run.job === this.edited?.job;
    if (run.job.input !== earlier?.job.input) {
      this.camera.look();
      this.hovered = undefined;
    }
    if (!byClick) this.picked = undefined;
    this.litBar = undefined;
    if (earlier && this.step > 0) this.session.view.go({ step: 0 });
    this.savedBeforePct = byClick ? earlier?.outcome.metrics.power_saving_pct : undefined;
  }

  private cycleSupply(run: ScaleRun, net: number | undefined) {
    this.picked = net;
    if (net === undefined || net < run.outcome.circuit.sources || !this.editable) return;
    const pending = this.edited?.job === this.session.job ? this.edited : undefined;
    // The picture may still be of an earlier input.
    if (this.session.job.input !== run.job.input) return;
    const levels = [...(pending?.levels ?? run.outcome.circuit.levels)];
    levels[net] = nextLevel(run.outcome, levels[net]!);
    this.edited = { job: byHand(run, levels), levels };
    this.session.load(this.edited.job);
  }

  protected renderStage(run: ScaleRun) {
    const step = run.outcome.trace[this.step];
    const shown = step ? this.atStep(run.outcome, this.step) : run.outcome;
    const showsFalse = this.wantsFalsePath && shown.false_path !== null;
    const net = step ? step.nets.at(-1) : (this.hovered ?? this.picked);
    const near = (spot: Spot | null) => (spot && !step ? netNear(shown.circuit, spot) : undefined);
    return html`<vt-canvas
        label="Circuit"
        style="--cursor: ${this.hovered === undefined ? 'grab' : 'pointer'}"
        .camera=${this.camera}
        .picture=${this.picture(shown, showsFalse)}
        .overlay=${this.overlay(shown, net, this.litGates(run.outcome, this.litBar), showsFalse)}
        .tip=${net === undefined || step ? undefined : netTip(shown, net, this.editable)}
        @hover=${({ detail }: CustomEvent<Spot | null>) => (this.hovered = near(detail))}
        @tap=${({ detail }: CustomEvent<Spot>) => this.cycleSupply(run, near(detail))}
      >
        ${this.renderTools(shown, showsFalse)}
        <div slot="legend" class="legend">${this.renderLegend(shown, showsFalse)}</div>
      </vt-canvas>
      ${step ? html`<vt-player .count=${shown.trace.length} .index=${this.step} @step=${({ detail }: CustomEvent<number>) => this.session.view.go({ step: detail })}><span slot="text">${step.text}</span></vt-player>` : nothing}`;
  }

  private renderTools({ false_path, trace }: ScaleResult, showsFalse: boolean) {
    const { session } = this;
    const pathButton = (label: string, isFalse: boolean) =>
      html`<button
        class="quiet"
        aria-pressed=${showsFalse === isFalse}
        @click=${() => (this.wantsFalsePath = isFalse)}
      >
        ${label}
      </button>`;
    const tracing = String(session.job.set.trace) === 'true';
    const stepper = html`<button
      class="quiet"
      aria-pressed=${trace.length > 0}
      @click=${() => session.set({ trace: tracing ? undefined : true })}
    >
      ${icon(Footprints)} Steps
    </button>`;
    const tools = [
      ...(session.view.allows('trace') && (tracing || session.job.algo !== 'manual')
        ? [stepper]
        : []),
      ...(false_path ? [pathButton('Critical path', false), pathButton('False path', true)] : []),
    ];
    return tools.length
      ? html`<div slot="tools" class="toolbar floating" role="group" aria-label="View">
          ${tools}
        </div>`
      : nothing;
  }

  private renderLegend(
    { operating: { supplies_v }, circuit, trace }: ScaleResult,
    showsFalse: boolean,
  ) {
    const { palette } = this.theme;
    return [
      ...supplies_v.map((volts, level) =>
        swatch(supplyColor(palette, level, supplies_v.length), quantity(volts, 'V')),
      ),
      circuit.converted.includes(true) ? swatch(palette.ink, 'Converter', DIAMOND) : nothing,
      trace.length
        ? nothing
        : showsFalse
          ? swatch(falseColor(palette), 'False path', DASHES)
          : swatch(palette.ink, 'Critical path', LINE),
    ];
  }

  protected renderFigures({ outcome: { metrics, operating } }: ScaleRun) {
    const change =
      this.savedBeforePct === undefined ? 0 : metrics.power_saving_pct - this.savedBeforePct;
    const slackNs = Math.round((metrics.deadline_ns - metrics.delay_ns) * 1e3) / 1e3;
    const last: Parameters<typeof figures>[0][number] =
      metrics.power_saved_uw === undefined
        ? ['Ideal saving', metrics.saving_bound_pct, '%']
        : ['Saved', metrics.power_saved_uw, 'µW'];
    return html`<div class="row">
        <h2 class="grow">${count(metrics.gates, 'gate')}</h2>
        ${change ? html`<span class="badge strong">${change > 0 ? '+' : ''}${number(change, 2)} points</span>` : nothing}
        <span class="badge">${operating.false_paths ? 'True paths only' : 'All paths'}</span>
      </div>
      ${figures([
        ['Power saved', metrics.power_saving_pct, '%'],
        ['Delay', metrics.delay_ns, 'ns'],
        ['Slack', slackNs, 'ns'],
        ['Gates lowered', metrics.lowered_gates],
        ['Converters', metrics.converters],
        last,
      ])}
      ${metrics.power_saved_uw === undefined ? html`<p class="note">The ideal saving gives every gate all the slack of its paths, though gates on one path must share it.${operating.false_paths ? ' It takes no credit for false paths, so this run can pass it.' : ''}</p>` : nothing}`;
  }

  protected renderResults(run: ScaleRun) {
    const { outcome } = run;
    const { circuit } = outcome;
    const light = ({ detail }: CustomEvent<Datum>) =>
      (this.litBar =
        detail.index === this.litBar?.index && detail.series === this.litBar.series
          ? undefined
          : detail);
    const showsFalse = this.wantsFalsePath && outcome.false_path !== null;
    return html`<section class="card">
        <h2>${showsFalse ? 'False path' : 'Critical path'}</h2>
        ${showsFalse ? falsePath(outcome) : criticalPath(outcome)}
      </section>
      <section class="card">
        <vt-chart
          heading="Slack"
          pickable
          .chart=${this.slackChart(circuit, this.bins(circuit), this.theme.palette)}
          @pick=${light}
        ></vt-chart>
        ${outcome.false_path && outcome.limits_met && outcome.metrics.longest_path_ns > outcome.metrics.deadline_ns ? html`<p class="note">Negative slack lies on false paths only.</p>` : nothing}
      </section>
      <section class="card">
        <vt-saving-curve .run=${run} .session=${this.session}></vt-saving-curve>
      </section>
      <section class="card">
        <details @toggle=${(event: ToggleEvent) => (this.listsGates = event.newState === 'open')}>
          <summary>Every gate</summary>
          ${this.listsGates ? html`<vt-table label="Gates; pick one to change its supply" pickable .table=${this.gateTable(outcome)} @pick=${({ detail }: CustomEvent<number>) => this.cycleSupply(run, circuit.sources + detail)}></vt-table>` : nothing}
        </details>
      </section>`;
  }
}

function settled(key: string, { outcome: { metrics, operating } }: ScaleRun): Settled | undefined {
  if (key === 'supplies') return { value: operating.supplies_v.join(', ') };
  if (key === 'converters') return { value: operating.costed_converters ? 'costed' : 'free' };
  if (key === 'power') return { value: operating.power_by_gates ? 'gates' : 'switching' };
  if (key !== 'deadline_ns') return undefined;
  const [fastest, slowest] = operating.delay_range_ns;
  const step = 10 ** Math.floor(Math.log10(Math.max(slowest, 1) / 200));
  const onStep = (ns: number) => Number((Math.ceil(ns / step) * step).toPrecision(6));
  const min = onStep(Math.max(fastest * (operating.false_paths ? 0.7 : 1), step));
  return {
    value: metrics.deadline_ns,
    range: { min, max: Math.max(onStep(slowest), min + step), step },
  };
}

export default {
  Element: LogicWorkspace,
  start: { input: { example: 'carry-skip' }, set: { false_paths: true } },
  accepts: 'a netlist, with any Liberty and SDC files',
  primary: ['deadline_ns', 'supplies', 'converters', 'false_paths', 'structure', 'levels', 'order'],
  perInput: ['deadline_ns', 'assignment', 'wire_ff_per_pin'],
  exports: ({ outcome }) => [
    { format: 'csv', label: 'Assignment', extension: 'csv' },
    ...(outcome.instance_supply_v
      ? [{ format: 'upf', label: 'Power domains', extension: 'upf' }]
      : []),
    { format: 'svg', label: 'Picture', extension: 'svg' },
  ],
  settled,
  asText: (run) => withExampleAsFile(withExampleRules(run)),
} satisfies Plugin<ScaleResult>;
