/** `<vt-sweep>`: the job run again at each value of one parameter. Fires `open` once a point is picked. */

import { css, html, nothing } from 'lit';
import { property } from 'lit/decorators.js';
import { Play, Square } from 'lucide';
import type { SweepPoint } from '../../generated/types/SweepPoint';
import { sweepChart } from '../../generated/wasm/voltree';
import { Cancelled, VoltreeError } from '../core/error';
import { sameJob, withSettings } from '../core/job';
import { metricsOf } from '../core/metrics';
import { pool } from '../core/thread';
import type { Chart, Job, Param } from '../core/types';
import type { SweepChoices } from '../core/view-state';
import '../ui/chart';
import type { Datum } from '../ui/chart';
import { keyWithUnit } from '../ui/format';
import { element, emit, icon, memo, menu, valueOf } from '../ui/parts';
import { shared } from '../ui/styles';
import type { Table } from '../ui/table';
import { SessionElement } from './session-element';
import { SideWork } from './side-work';
import type { Plugin } from './workspace';

interface Row {
  value: number;
  job: Job;
  metrics: Map<string, number>;
  /** Empty if every limit was met. */
  trouble: string;
}

interface Swept {
  param: Param;
  rows: Row[];
  total: number;
}

const USUAL_POINTS = 13;
const MAX_POINTS = 100;

@element('vt-sweep')
export class Sweep extends SessionElement {
  static override styles = [
    shared,
    css`
      :host {
        display: grid;
        grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
        gap: 14px;
        padding: 14px 20px;
        overflow: auto;
        background: var(--vt-panel);
      }
      form {
        display: flex;
        flex-wrap: wrap;
        align-items: end;
        gap: 8px;
      }
      form > .field {
        flex: 2 1 130px;
      }
      form > .short {
        flex: 1 1 60px;
      }
      vt-chart {
        --chart-height: 200px;
        --table-height: 400px;
      }
      /* In a small frame the chart comes first, and its form is scrolled to. */
      @container playground (width < 900px) {
        :host {
          grid-template-rows: repeat(3, max-content);
          gap: 8px;
          padding: 8px 12px;
        }
        vt-chart {
          --chart-height: 270px;
          order: -1;
        }
      }
    `,
  ];

  @property({ attribute: false }) settled?: Plugin['settled'];
  @property() command = 'clock';
  /** The metric along y, until the user chooses another. */
  @property() metric = '';

  private readonly work = new SideWork<Swept>(this);
  private base?: { key: string; job: Job };
  private readonly plotted = memo(plot);

  private get choices(): SweepChoices {
    return this.session.view.place.sweep ?? {};
  }

  private choose(change: SweepChoices) {
    this.session.view.go({ sweep: { ...this.choices, ...change } });
  }

  private get params() {
    const { session } = this;
    return (
      session.method?.params.filter(
        ({ key, kind }) => ['number', 'integer'].includes(kind.type) && session.view.allows(key),
      ) ?? []
    );
  }

  private get param() {
    return (
      this.params.find(({ key }) => key === this.choices.key) ??
      this.params.find((param) => this.current(param)?.range) ??
      this.params[0]
    );
  }

  /** While the page changes workspace, the session's run is briefly another command's. */
  private get run() {
    const { run } = this.session;
    return run?.job.command === this.command ? run : undefined;
  }

  private current({ key }: Param) {
    return this.run && this.settled?.(key, this.run);
  }

  private usualRange(param: Param): [number, number] {
    const current = this.current(param);
    if (current?.range) return [current.range.min, current.range.max];
    const value = Number(this.session.job.set[param.key] ?? current?.value ?? param.default) || 5;
    const { min, max } = 'min' in param.kind ? param.kind : { min: 0, max: Infinity };
    return [Math.max(min, value / 2), Math.min(max, value * 2)];
  }

  /** Sweeps at first, and again whenever the job changes in anything but the swept parameter. */
  override updated() {
    const {
      param,
      session: { job, state },
    } = this;
    if (!param || state !== 'done' || job.command !== this.command) return;
    const base = withSettings(job, { [param.key]: undefined });
    if (this.base?.key === param.key && sameJob(this.base.job, base)) return;
    this.base = { key: param.key, job: base };
    this.work.stop();
    this.toggle();
  }

  override render() {
    const { param, work } = this;
    if (!param) return html`<p class="muted">This method has no number to sweep.</p>`;
    const { points = USUAL_POINTS, plot: metric = this.metric, against = '' } = this.choices;
    const [usualFrom, usualTo] = this.usualRange(param);
    const { from = usualFrom, to = usualTo } = this.choices.key === param.key ? this.choices : {};
    const metrics = [...metricsOf(this.run?.outcome).keys()].map(
      (key) => [key, keyWithUnit(key)] as const,
    );
    const field = (
      label: string,
      name: 'from' | 'to' | 'points',
      value: number,
      limits?: [number, number],
    ) =>
      html`<label class="field short"
        ><span>${label}</span>
        <input
          type="number"
          name=${label}
          required
          step=${limits ? 1 : 'any'}
          min=${limits?.[0] ?? nothing}
          max=${limits?.[1] ?? nothing}
          .value=${String(value)}
          @change=${(event: Event) => valueOf(event) && this.choose({ key: param.key, from, to, [name]: Number(valueOf(event)) })}
      /></label>`;
    const plotted = work.value && this.plotted(work.value, against, metric);
    return html` <form>
        ${menu(
          'Sweep',
          this.params.map(({ key, label }) => [key, label]),
          param.key,
          (key) => this.choose({ key, from: undefined, to: undefined }),
        )}
        ${field('From', 'from', from)}${field('To', 'to', to)}${field('Points', 'points', points, [2, MAX_POINTS])}
        ${menu('Plot', metrics, metric, (plot) => this.choose({ plot }))}
        ${menu('Against', [['', 'The parameter'], ...metrics], against, (against) => this.choose({ against }))}
        <button type="button" class="primary" @click=${this.toggle}>
          ${icon(work.busy ? Square : Play)} ${work.busy ? 'Stop' : 'Sweep'}
        </button>
      </form>
      <vt-chart
        heading=${plotted?.heading ?? ''}
        pickable
        .chart=${plotted?.chart}
        .table=${plotted?.table}
        @pick=${this.pick}
      ></vt-chart>
      <p class="note" role="status">
        ${work.error?.message ?? (work.value && `${work.value.rows.length} of ${work.value.total} points, each built afresh. Pick one to open it.`)}
      </p>`;
  }

  /** Not a form's submission, which a sandboxed iframe would block. */
  private toggle() {
    if (this.work.busy) return this.work.stop();
    const [{ param }, fields] = [this, this.renderRoot.querySelector('form')];
    if (!param || !fields?.reportValidity()) return;
    const form = new FormData(fields);
    const [from = 0, to = 0, points = 2] = ['From', 'To', 'Points'].map((name) =>
      Number(form.get(name)),
    );
    // The usual range lies round the present value, and must not move when a point is picked.
    if (!this.current(param)?.range) this.choose({ key: param.key, from, to });
    const round = (value: number) =>
      param.kind.type === 'integer' ? Math.round(value) : Number(value.toPrecision(6));
    const values = new Set(
      Array.from({ length: points }, (_, index) =>
        round(from + ((to - from) * index) / (points - 1)),
      ),
    );
    const { job } = this.session;
    this.work.start(async (signal, show) => {
      let swept: Swept = { param, rows: [], total: values.size };
      show(swept);
      await Promise.all(
        [...values].map(async (value) => {
          const row = await measure(withSettings(job, { [param.key]: value }), value, signal);
          show(
            (swept = { ...swept, rows: [...swept.rows, row].sort((a, b) => a.value - b.value) }),
          );
        }),
      );
      return swept;
    });
  }

  private pick({ detail: { series, index } }: CustomEvent<Datum>) {
    const row = this.work.value?.rows.filter(({ trouble }) => series === 0 || trouble)[index];
    if (!row) return;
    this.session.load(row.job);
    emit(this, 'open', null);
  }
}

async function measure(job: Job, value: number, signal: AbortSignal): Promise<Row> {
  try {
    const outcome = await pool.call('measure', { job }, signal);
    const missed = outcome.limits.filter(({ met }) => !met).map(({ name }) => name);
    return {
      value,
      job,
      metrics: metricsOf(outcome),
      trouble: missed.length ? `missed ${missed.join(', ')}` : '',
    };
  } catch (error) {
    if (error instanceof Cancelled) throw error;
    return { value, job, metrics: new Map(), trouble: VoltreeError.from(error).problem };
  }
}

function plot(
  { param, rows }: Swept,
  against: string,
  metric: string,
): { heading: string; chart: Chart; table: Table } {
  const paramLabel = param.unit ? `${param.label} (${param.unit})` : param.label;
  const [xLabel, yLabel] = [against ? keyWithUnit(against) : paramLabel, keyWithUnit(metric)];
  const points = rows.map(({ value, metrics, trouble }): SweepPoint => ({
    x: against ? (metrics.get(against) ?? NaN) : value,
    y: metrics.get(metric) ?? null,
    limits_met: !trouble,
  }));
  const keys = [...new Set(rows.flatMap(({ metrics }) => [...metrics.keys()]))];
  const bare = (label: string) => label.replace(/ \(.*/, '');
  return {
    heading: `${bare(yLabel)} against ${bare(xLabel).toLowerCase()}`,
    chart: sweepChart(points, xLabel, yLabel) as Chart,
    table: {
      columns: [paramLabel, 'Limits', ...keys.map(keyWithUnit)],
      rows: rows.map(({ value, trouble, metrics }) => [
        value,
        trouble || 'met',
        ...keys.map((key) => metrics.get(key) ?? NaN),
      ]),
    },
  };
}
