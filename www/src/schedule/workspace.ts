/** The useful-skew workspace. */

import { css, html, nothing } from 'lit';
import { state } from 'lit/decorators.js';
import type { Chart, Run } from '../core/types';
import { withExampleAsFile } from '../shell/job-changes';
import { Workspace, type Plugin, type Settled } from '../shell/workspace';
import '../ui/canvas';
import type { Spot, Tip } from '../ui/canvas';
import { Camera, type Point } from '../ui/canvas/view';
import '../ui/chart';
import { count, number, quantity } from '../ui/format';
import type { Palette } from '../ui/palette';
import { DASHES, element, facts, figures, LINE, memo, swatch } from '../ui/parts';
import type { Table } from '../ui/table';
import { graphPicture, isDetailed, lightOnRing, placeOnRing } from './graph-view';
import {
  arrivalOf,
  byArrival,
  CAUSES,
  nameOf,
  roleColor,
  ROLES,
  periodsOf,
  weightOf,
  type ScheduleResult,
} from './model';
import { lightInTime, placesInTime, timeLinePicture } from './time-line';

type ScheduleRun = Run<ScheduleResult>;

const REACH_PX = 16;

@element('vt-schedule')
class ScheduleWorkspace extends Workspace<ScheduleResult> {
  static override styles = [Workspace.styles, css``];

  @state() private inTime = false;
  @state() private hovered?: number;
  @state() private picked?: number;
  @state() private listsArrivals = false;

  private readonly camera = new Camera();
  private readonly places = memo((result: ScheduleResult, inTime: boolean) =>
    inTime
      ? placesInTime(result, byArrival(result))
      : result.graph.names.map((_, vertex) => placeOnRing(result, vertex)),
  );
  private readonly picture = memo((result: ScheduleResult, inTime: boolean) =>
    inTime ? timeLinePicture(result, this.places(result, true)) : graphPicture(result),
  );
  private readonly overlay = memo((result: ScheduleResult, inTime: boolean, vertex?: number) =>
    inTime ? lightInTime(this.places(result, true), vertex) : lightOnRing(result, vertex),
  );
  private readonly arrivalChart = memo(arrivalChart);
  private readonly cycleTable = memo(cycleTable);
  private readonly arrivalTable = memo(arrivalTable);

  protected override receive(run: ScheduleRun, earlier?: ScheduleRun) {
    if (run.job.input !== earlier?.job.input) this.camera.look();
    this.hovered = this.picked = undefined;
  }

  private show(inTime: boolean) {
    this.inTime = inTime;
    this.camera.look();
  }

  protected renderStage({ outcome }: ScheduleRun) {
    const { inTime } = this;
    const [places, vertex] = [this.places(outcome, inTime), this.hovered ?? this.picked];
    const viewButton = (label: string, isTime: boolean) =>
      html`<button
        class="quiet"
        aria-pressed=${inTime === isTime}
        @click=${() => this.show(isTime)}
      >
        ${label}
      </button>`;
    return html`<vt-canvas
      label=${inTime ? 'Clock arrivals' : 'Constraint graph'}
      style="--cursor: ${this.hovered === undefined ? 'grab' : 'pointer'}"
      .camera=${this.camera}
      .picture=${this.picture(outcome, inTime)}
      .overlay=${this.overlay(outcome, inTime, vertex)}
      .tip=${vertex === undefined ? undefined : vertexTip(outcome, vertex, places[vertex]!)}
      @hover=${({ detail }: CustomEvent<Spot | null>) => (this.hovered = detail ? nearest(places, detail) : undefined)}
      @tap=${({ detail }: CustomEvent<Spot>) => (this.picked = nearest(places, detail))}
    >
      <div slot="tools" class="toolbar floating" role="group" aria-label="View">
        ${viewButton('Graph', false)}${viewButton('Time line', true)}
      </div>
      <div slot="legend" class="legend">${this.renderLegend(outcome)}</div>
    </vt-canvas>`;
  }

  private renderLegend(result: ScheduleResult) {
    const { palette } = this.theme;
    const edges = isDetailed(result)
      ? [swatch(palette.wire, 'Setup', LINE), swatch(palette.wire, 'Hold or gate delay', DASHES)]
      : [swatch(palette.wire, 'Path', LINE)];
    return [
      ...[...new Set(result.graph.roles)].map((role) =>
        swatch(roleColor(palette, role), ROLES[role].label, ROLES[role].symbol),
      ),
      ...(this.inTime ? [] : edges),
      swatch(palette.lit, cycleTitle(result), LINE),
    ];
  }

  protected renderFigures({ outcome: { metrics } }: ScheduleRun) {
    const shown: [string, number | null, string?][] = [
      ['Period', metrics.shortest_period_ns === null ? NaN : metrics.period_ns, 'ns'],
      ['At zero skew', metrics.zero_skew_period_ns ?? NaN, 'ns'],
      metrics.enable_slack_gain_pct === null
        ? ['Period saved', metrics.period_gain_pct, '%']
        : ['Slack gained', metrics.enable_slack_gain_pct, '%'],
      ['Skew', metrics.skew_ns, 'ns'],
      ['Enable slack', metrics.enable_slack_ns, 'ns'],
      ['Clock gates', metrics.clock_gates],
    ];
    return html`<div class="row">
        <h2 class="grow">${count(metrics.registers, 'register')}</h2>
        <span class="badge">${count(metrics.paths, 'path')}</span>
      </div>
      ${figures(shown.flatMap(([label, value, unit]) => (value === null ? [] : [[label, value, unit]])))}`;
  }

  protected renderResults({ outcome }: ScheduleRun) {
    return html`${outcome.cycle.length ? this.renderCycle(outcome) : nothing}
      <section class="card">
        <vt-chart
          heading="Clock arrivals"
          .chart=${this.arrivalChart(outcome, this.theme.palette)}
        ></vt-chart>
      </section>
      <section class="card">
        <details
          @toggle=${(event: ToggleEvent) => (this.listsArrivals = event.newState === 'open')}
        >
          <summary>Every arrival</summary>
          ${this.listsArrivals ? html`<vt-table label="Arrivals" pickable .table=${this.arrivalTable(outcome)} @pick=${({ detail }: CustomEvent<number>) => (this.picked = detail)}></vt-table>` : nothing}
        </details>
      </section>`;
  }

  private renderCycle(result: ScheduleResult) {
    const periods = result.cycle.reduce((total, edge) => total + periodsOf(edge), 0);
    const sum = result.cycle.reduce((total, { bound_ns }) => total + bound_ns, 0);
    const total = `${weightOf(periods, sum)} ns`;
    const verdict = periods
      ? `That may not be negative, so the period T is at least ${number(-sum / periods, 4)} ns.`
      : 'That is negative whatever the period, so no schedule exists.';
    return html`<section class="card">
      <h2>${cycleTitle(result)}</h2>
      <p class="note">Its constraints add up to ${total}. ${verdict}</p>
      <p class="note">
        An edge a → b says that b’s clock comes no more than its weight after a’s. So a setup edge
        runs against its data.
      </p>
      <vt-table label=${cycleTitle(result)} .table=${this.cycleTable(result)}></vt-table>
    </section>`;
  }
}

function cycleTitle({ metrics }: ScheduleResult) {
  return metrics.shortest_period_ns === null ? 'Impossible cycle' : 'Critical cycle';
}

function nearest(places: Point[], { x, y, view }: Spot): number | undefined {
  let [found, least]: [number | undefined, number] = [undefined, REACH_PX];
  for (const [vertex, place] of places.entries()) {
    const distance = Math.hypot((place.x - x) * view.scaleX, (place.y - y) * view.scaleY);
    if (distance < least) [found, least] = [vertex, distance];
  }
  return found;
}

function vertexTip(result: ScheduleResult, vertex: number, place: Point): Tip {
  const longest = (end: 'from' | 'to') => {
    const own = result.graph.paths.filter((path) => path[end] === vertex && path.kind !== 'clock');
    return own.length
      ? quantity(
          own.reduce((most, { max_ns }) => Math.max(most, max_ns), -Infinity),
          'ns',
        )
      : 'none';
  };
  return {
    ...place,
    content: html`<b>${nameOf(result, vertex)}</b>
      <span class="muted">${ROLES[result.graph.roles[vertex]!].label}</span> ${facts([
        ['Clock arrives', quantity(arrivalOf(result, vertex), 'ns')],
        ['Longest path in', longest('to')],
        ['Longest path out', longest('from')],
      ])}`,
  };
}

function arrivalChart(result: ScheduleResult, palette: Palette): Chart {
  const order = [...byArrival(result).entries()];
  return {
    x: { label: 'Arrival (ns)', min: 0 },
    y: { label: 'In order', min: 0 },
    series: [...new Set(result.graph.roles)].map((role) => ({
      name: ROLES[role].label,
      shape: 'points',
      color: roleColor(palette, role),
      points: order.flatMap(([row, vertex]) =>
        result.graph.roles[vertex] === role ? [[arrivalOf(result, vertex), row + 1]] : [],
      ),
    })),
    marks: [{ axis: 'x', at: result.metrics.period_ns, label: 'Period', color: palette.muted }],
  };
}

function cycleTable(result: ScheduleResult): Table {
  return {
    columns: ['Edge', 'Constraint', 'Weight (ns)'],
    rows: result.cycle.map((edge) => [
      `${nameOf(result, edge.from)} → ${nameOf(result, edge.to)}`,
      CAUSES[edge.cause],
      weightOf(periodsOf(edge), edge.bound_ns),
    ]),
  };
}

function arrivalTable(result: ScheduleResult): Table {
  return {
    columns: ['Name', 'Role', 'Arrival (ns)'],
    rows: result.graph.roles.map((role, vertex) => [
      nameOf(result, vertex),
      ROLES[role].label,
      arrivalOf(result, vertex),
    ]),
  };
}

function settled(key: string, { outcome: { metrics } }: ScheduleRun): Settled | undefined {
  return key === 'period_ns' ? { value: metrics.period_ns } : undefined;
}

export default {
  Element: ScheduleWorkspace,
  start: { input: { example: 'pipeline' } },
  accepts: 'a table of paths, or a sequential netlist with any Liberty and SDC files',
  primary: ['arrivals', 'period_ns', 'gating'],
  perInput: ['period_ns', 'arrivals'],
  exports: () => [
    { format: 'csv', label: 'Arrivals', extension: 'csv' },
    { format: 'svg', label: 'Picture', extension: 'svg' },
  ],
  settled,
  asText: ({ job }) => withExampleAsFile(job),
} satisfies Plugin<ScheduleResult>;
