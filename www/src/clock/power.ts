/** `<vt-power>`: the power, against the same job at full swing. */

import { html, LitElement, nothing } from 'lit';
import { property } from 'lit/decorators.js';
import { sameJob, withSettings } from '../core/job';
import { pool } from '../core/thread';
import type { ClockResult, Job, Outcome } from '../core/types';
import { SideWork } from '../shell/side-work';
import '../ui/chart';
import { number, quantity } from '../ui/format';
import { Theme, type Palette } from '../ui/palette';
import { element, memo } from '../ui/parts';
import { shared, stacked } from '../ui/styles';
import { powerChart } from './charts';
import { Model, unsampled, type ClockRun } from './model';
import { swings } from './shading';

const DEBOUNCE_MS = 120;
/** `reduced-swing` lowers the swing without lowering the supply. Its paper compares it with `dual-vdd` on one supply. */
const [REDUCED, ITS_BASELINE] = ['reduced-swing', 'dual-vdd'];

@element('vt-power')
export class Power extends LitElement {
  static override styles = [shared, stacked];

  @property({ attribute: false }) run!: ClockRun;

  private readonly fullSwing = new SideWork<Outcome & ClockResult>(this);
  private readonly theme = new Theme(this);
  private asked?: Job;

  private readonly chart = memo((palette: Palette, now: ClockResult, full?: ClockResult) => {
    const bar = (name: string, result: ClockResult): [string, ClockResult] => [
      `${name}, ${quantity(result.operating.clock_v, 'V')}`,
      result,
    ];
    return powerChart(
      full ? [bar('Full swing', full), bar('This run', now)] : [bar('This run', now)],
      palette,
    );
  });

  private get lowered() {
    const { clock_v, nominal_v } = this.run.outcome.operating;
    return clock_v < nominal_v - 1e-6 || this.run.job.algo === REDUCED;
  }

  override connectedCallback() {
    super.connectedCallback();
    if (!this.fullSwing.value) this.asked = undefined;
    this.requestUpdate();
  }

  override willUpdate() {
    const { job, outcome } = this.run;
    if (!this.lowered) return;
    const atFullSwing = withSettings(job.algo === REDUCED ? { ...job, algo: ITS_BASELINE } : job, {
      clock_vdd: outcome.operating.nominal_v,
      ...unsampled(this.run),
    });
    if (this.asked && sameJob(this.asked, atFullSwing)) return;
    this.asked = atFullSwing;
    this.fullSwing.clear();
    this.fullSwing.start(
      async (signal) =>
        (await pool.call('measure', { job: atFullSwing }, signal)) as Outcome & ClockResult,
      DEBOUNCE_MS,
    );
  }

  override render() {
    const { outcome, preview } = this.run;
    const full = this.lowered ? this.fullSwing.value : undefined;
    const savedPct = full && 100 * (1 - outcome.metrics.power_uw / full.metrics.power_uw);
    return html`<vt-chart heading="Power" .chart=${this.chart(this.theme.palette, outcome, full)}>
        ${savedPct === undefined || preview !== undefined ? nothing : html`<span slot="aside" class="badge strong">${number(Math.abs(savedPct))} % ${savedPct < 0 ? 'more' : 'less'} than full swing</span>`}
      </vt-chart>
      ${this.renderNote(full)}`;
  }

  private renderNote(full?: Outcome & ClockResult) {
    const { error } = this.fullSwing;
    let note = '';
    const { operating, metrics, power_uw } = this.run.outcome;
    const { min_v, clock_v } = operating;
    const canLower = min_v < clock_v && swings(Model.of(this.run)).length < 2;
    if (!this.lowered)
      note = canLower ? 'This is full swing. Lower the clock supply to see what that saves.' : '';
    else if (error) note = `At full swing: ${error.message}`;
    else if (full && !full.limits_met) note = 'The full-swing design misses a limit.';
    else if (full && power_uw.converter > 0 && metrics.power_uw > full.metrics.power_uw)
      note =
        'Here the converters and the weaker buffers draw more than the low swing saves on the wires.';
    return note ? html`<p class="note">${note}</p>` : nothing;
  }
}
