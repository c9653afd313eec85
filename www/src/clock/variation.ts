/** `<vt-variation>`: the Monte Carlo samples' distribution, filling as they arrive. */

import { css, html, LitElement, nothing } from 'lit';
import { property, state } from 'lit/decorators.js';
import { Dices } from 'lucide';
import type { VariationResult } from '../../generated/types/VariationResult';
import type { Session } from '../core/session';
import type { Chart, ClockResult, Outcome } from '../core/types';
import '../ui/chart';
import { histogram, histogramSeries } from '../ui/chart-data';
import { describeKey, keyWithUnit, number, quantity } from '../ui/format';
import { Theme, type Palette } from '../ui/palette';
import { element, facts, icon, memo, type Fact } from '../ui/parts';
import { shared, stacked } from '../ui/styles';

const MEASURES = ['skew_ps', 'slew_ps', 'latency_ps', 'local_skew_ps'] as const;
type Measure = (typeof MEASURES)[number];
const LIMITS: Partial<Record<Measure, string>> = {
  skew_ps: 'skew',
  slew_ps: 'slew',
  local_skew_ps: 'local skew',
};
const USUAL_SAMPLES = 300;

@element('vt-variation')
export class Variation extends LitElement {
  static override styles = [
    shared,
    stacked,
    css`
      button {
        justify-self: start;
      }
    `,
  ];

  @property({ attribute: false }) session!: Session;
  @property({ attribute: false }) result!: Outcome & ClockResult;
  @state() private measure: Measure = 'skew_ps';

  private readonly theme = new Theme(this);
  private readonly chart = memo(distribution);

  override render() {
    const {
      session,
      result: { variation, metrics, limits },
    } = this;
    const sample = (samples: number) => () => session.set({ samples });
    if (!variation) {
      return html`<h2>Variation</h2>
        <p class="note">
          Simulate many chips, each with its own thresholds, supplies and wire widths.
        </p>
        <button ?disabled=${!session.view.allows('samples')} @click=${sample(USUAL_SAMPLES)}>
          ${icon(Dices)} Run ${USUAL_SAMPLES} samples
        </button>`;
    }
    const measure = variation[this.measure] ? this.measure : 'skew_ps';
    const spread = variation[measure];
    const { vth_sigma_mv, supply_spread_pct, width_spread_pct } = variation.amounts;
    const ps = (value: number) => quantity(value, 'ps');
    const rows: Fact[] = spread
      ? [
          ['Mean, σ', `${ps(spread.mean)}, ${ps(spread.sigma)}`],
          ['μ + 2σ', ps(spread.mean_plus_2_sigma)],
          ['95th percentile', ps(spread.p95)],
        ]
      : [];
    const limitPs = limits.find(({ name }) => LIMITS[measure] === name)?.limit;
    if (limitPs !== undefined && variation.samples.length) {
      const within = variation.samples.filter(
        (sample) => sample.switched && (sample[measure] ?? NaN) <= limitPs,
      );
      const share = `${number((100 * within.length) / variation.samples.length, 2)} % of chips`;
      rows.unshift([`Within ${ps(limitPs)}`, share]);
    }
    if (metrics.fmax_2sigma_mhz)
      rows.push(['Fmax at μ + 2σ', quantity(metrics.fmax_2sigma_mhz, 'MHz')]);
    return html`<vt-chart
        heading="Variation"
        .chart=${this.chart(variation, measure, limitPs, this.theme.palette)}
      >
        <span slot="aside" class="badge number"
          >${number(variation.samples.length)} of ${number(variation.wanted)} samples</span
        ></vt-chart
      >
      <div class="row wrap" role="group" aria-label="Distribution">
        ${MEASURES.map((key) => (variation[key] ? html`<button class="quiet" aria-pressed=${key === measure ? 'true' : 'false'} @click=${() => (this.measure = key)}>${describeKey(key).label}</button>` : nothing))}
      </div>
      ${facts(rows)}
      <p class="note">
        Threshold σ ${number(vth_sigma_mv)} mV, supply ±${number(supply_spread_pct / 2)} %, wire
        width ±${number(width_spread_pct / 2)} %. The skew and slew ticks above are for the nominal
        chip.
      </p>
      <button ?disabled=${!session.view.allows('samples')} @click=${sample(0)}>Turn off</button>`;
  }
}

function distribution(
  variation: VariationResult,
  measure: Measure,
  limitPs: number | undefined,
  palette: Palette,
): Chart {
  const values = variation.samples
    .filter(({ switched }) => switched)
    .map((sample) => sample[measure] ?? NaN);
  const spread = variation[measure];
  const marks: Chart['marks'] = [];
  if (spread) marks.push({ axis: 'x', at: spread.mean_plus_2_sigma, label: 'μ + 2σ' });
  // A limit far past every sample would only squeeze them.
  if (spread && limitPs !== undefined && limitPs < spread.mean + 6 * spread.sigma) {
    const crowded = Math.abs(limitPs - spread.mean_plus_2_sigma) < spread.sigma;
    marks.push({ axis: 'x', at: limitPs, label: crowded ? '' : 'Limit', color: palette.bad });
  }
  return {
    x: { label: keyWithUnit(measure) },
    y: { label: 'Samples', max: variation.wanted / 10 },
    series: [histogramSeries(histogram(values), 'Samples')],
    marks,
  };
}
