/** `<vt-saving-curve>`: saving against deadline for several methods. A point opens its run. */

import { css, html, LitElement, nothing } from 'lit';
import { property, state } from 'lit/decorators.js';
import type { SavingSeries } from '../../generated/types/SavingSeries';
import { withSettings } from '../core/job';
import type { Session } from '../core/session';
import { pool } from '../core/thread';
import type { Chart, Job, Outcome } from '../core/types';
import { SideWork } from '../shell/side-work';
import '../ui/chart';
import type { Datum } from '../ui/chart';
import { seriesColor, Theme, type Palette } from '../ui/palette';
import { checkbox, element, memo } from '../ui/parts';
import { shared, stacked } from '../ui/styles';
import { underSameRules, type ScaleResult, type ScaleRun } from './model';

const METHODS = ['best', 'cvs', 'pcvs', 'gecvs', 'obmvs', 'cfmv'];
/** Larger circuits wait to be asked: each method runs eleven times. */
const MAX_GATES_UNASKED = 400;
const CALM_MS = 200;

@element('vt-saving-curve')
export class SavingCurve extends LitElement {
  static override styles = [
    shared,
    stacked,
    css`
      :host {
        gap: 8px;
        --chart-height: 170px;
      }
      .methods {
        display: grid;
        gap: 2px;
        margin-top: 4px;
      }
    `,
  ];

  @property({ attribute: false }) run!: ScaleRun;
  @property({ attribute: false }) session!: Session;
  @state() private chosen = ['best', 'cvs', 'pcvs', 'gecvs'];
  @state() private allowed?: Job['input'];

  private readonly theme = new Theme(this);
  private readonly work = new SideWork<SavingSeries[]>(this);
  private asked?: { input: Job['input']; rules: string };
  /** The curves found under the present rules. */
  private found = new Map<string, SavingSeries>();
  private started = '';

  private readonly chart = memo(
    (curves: SavingSeries[], deadlineNs: number, palette: Palette): Chart => ({
      x: { label: 'Deadline (ns)' },
      y: { label: 'Power saved (%)' },
      series: curves.map(({ method, deadline_ns, saving_pct }) => ({
        name: shortName(method),
        shape: 'line-and-points',
        color: seriesColor(palette, METHODS.indexOf(method)),
        points: deadline_ns.map((deadline, index) => [deadline, saving_pct[index]!]),
      })),
      marks: [{ axis: 'x', at: deadlineNs, label: 'Now', color: palette.muted }],
    }),
  );

  private get waits() {
    const { job, outcome } = this.run;
    return outcome.metrics.gates > MAX_GATES_UNASKED && this.allowed !== job.input;
  }

  override connectedCallback() {
    super.connectedCallback();
    this.started = '';
    this.requestUpdate();
  }

  override willUpdate() {
    // Any method will carry the request, and this one is the quickest.
    const job = withSettings(underSameRules(this.run, 'cvs'), { deadline_ns: undefined });
    const rules = JSON.stringify([job.tech, Object.entries(job.set).sort()]);
    if (this.asked?.input !== job.input || this.asked.rules !== rules) {
      this.asked = { input: job.input, rules };
      this.found = new Map();
      this.started = '';
      this.work.clear();
    }
    const wanted = `for ${this.chosen.join()}`;
    if (this.waits || this.started === wanted) return;
    this.started = wanted;
    this.work.start((signal, show) => this.trace(job, signal, show), CALM_MS);
  }

  private async trace(job: Job, signal: AbortSignal, show: (curves: SavingSeries[]) => void) {
    const { chosen, found } = this;
    const ready = () =>
      METHODS.flatMap((method) => (chosen.includes(method) && found.get(method)) || []);
    // Slowest last, so that the chart fills early.
    for (const method of [...chosen].sort((a, b) => Number(a === 'best') - Number(b === 'best'))) {
      if (found.has(method)) continue;
      const outcome = await pool.call(
        'measure',
        { job: withSettings(job, { curve: method }) },
        signal,
      );
      for (const curve of (outcome as Outcome & ScaleResult).curve) found.set(method, curve);
      show(ready());
    }
    return ready();
  }

  private open({ series, index }: Datum) {
    const curve = this.work.value?.[series];
    if (!curve || !['method', 'deadline_ns'].every((name) => this.session.view.allows(name)))
      return;
    // Rounded up, so that the number is short and the deadline no harder.
    const deadline_ns = Math.ceil(curve.deadline_ns[index]! * 1000) / 1000;
    this.session.load(withSettings(underSameRules(this.run, curve.method), { deadline_ns }));
  }

  private choose(method: string, on: boolean) {
    this.chosen = [...this.chosen.filter((other) => other !== method), ...(on ? [method] : [])];
  }

  override render() {
    const { value, busy, error } = this.work;
    if (this.waits) {
      return html`<h2>Saving against deadline</h2>
        <p class="note">Each method runs at eleven deadlines, which takes a while at this size.</p>
        <button @click=${() => (this.allowed = this.run.job.input)}>Draw the curves</button>`;
    }
    return html`<vt-chart
        heading="Saving against deadline"
        pickable
        .chart=${this.chart(value ?? NONE, this.run.outcome.metrics.deadline_ns, this.theme.palette)}
        @pick=${({ detail }: CustomEvent<Datum>) => this.open(detail)}
      >
        ${busy ? html`<span slot="aside" class="badge">Running</span>` : nothing}
      </vt-chart>
      ${alike(value ?? NONE).map((names) => html`<p class="note">${names.join(' and ')} give the same curve here.</p>`)}
      <details>
        <summary>Choose the methods</summary>
        <div class="methods" role="group" aria-label="Methods on the curve">
          ${this.session.methods.filter(({ name }) => METHODS.includes(name)).map(({ name, title }) => checkbox(title, this.chosen.includes(name), (on) => this.choose(name, on)))}
        </div>
      </details>
      ${error ? html`<p class="note">${error.message}</p>` : nothing}`;
  }
}

const NONE: SavingSeries[] = [];

function shortName(method: string) {
  return method === 'best' ? 'Best' : method.toUpperCase();
}

/** The names of each set of curves that lie on one another. */
function alike(curves: SavingSeries[]): string[][] {
  const sets = new Map<string, string[]>();
  for (const { method, saving_pct } of curves) {
    const shape = saving_pct.map((pct) => pct.toFixed(1)).join();
    sets.set(shape, [...(sets.get(shape) ?? []), shortName(method)]);
  }
  return [...sets.values()].filter((names) => names.length > 1);
}
