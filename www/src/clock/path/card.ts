/** `<vt-launch-capture>`: what the skew between two sinks does to a path from one to the other. Fires `pair`. */

import { css, html, LitElement, nothing } from 'lit';
import { property } from 'lit/decorators.js';
import { ArrowLeftRight } from 'lucide';
import { number, quantity } from '../../ui/format';
import { term, withTerms } from '../../ui/glossary';
import { Theme } from '../../ui/palette';
import { element, emit, icon, swatch } from '../../ui/parts';
import { shared, stacked } from '../../ui/styles';
import type { Model } from '../model';
import { closeUp, wholeCycle } from './diagrams';
import { pathTiming } from './timing';

@element('vt-launch-capture')
export class LaunchCapture extends LitElement {
  static override styles = [
    shared,
    stacked,
    css`
      svg.diagram {
        width: 100%;
        max-width: 420px;
        font-size: 10px;
        fill: var(--vt-muted);
      }
      .checks {
        display: grid;
        grid-template-columns: 1fr 1fr;
        gap: 10px;
        max-width: 420px;
      }
      .slack {
        display: flex;
        flex-wrap: wrap;
        justify-content: space-between;
        font-size: 12px;
      }
      .sum {
        flex-basis: 100%;
        color: var(--vt-muted);
        font-size: 11px;
      }
      b {
        font-weight: 600;
      }
    `,
  ];

  @property({ attribute: false }) model!: Model;
  /** The nodes of the launching and the capturing sink. */
  @property({ attribute: false }) launch?: number;
  @property({ attribute: false }) capture?: number;

  private readonly theme = new Theme(this);

  override render() {
    const { model } = this;
    const pair =
      this.launch === undefined || this.capture === undefined
        ? undefined
        : ([this.launch, this.capture] as const);
    const heading = html`<h2>${term('Launch and capture')}</h2>`;
    const worst = html`<button @click=${this.pickWorst}>Pick the worst pair</button>`;
    if (!pair)
      return html`${heading}
        <p class="note">
          Pick two sinks, one after the other, to see what their skew does to a path between them.
        </p>
        <div class="row">${worst}</div>`;
    const timing = pathTiming(model, pair);
    const [launch = '', capture = ''] = pair.map((node) => model.nameAt(node));
    const ps = (value: number) => number(Math.abs(value) < 0.005 ? 0 : value);
    const slack = (name: string, value: number, terms: [ps: number, name: string][]) => {
      const sign = (each: number, index: number) => (each < 0 ? '−\u00a0' : index ? '+\u00a0' : '');
      const sum = terms.map(
        ([each, what], index) => `${sign(each, index)}${ps(Math.abs(each))}\u00a0${what}`,
      );
      return html`<p class="slack">
        ${term(name)} <b class=${value < 0 ? 'bad' : 'good'}>${quantity(value, 'ps')}</b>
        <span class="sum">= ${sum.join(' ')}</span>
      </p>`;
    };
    const { lagPs, periodPs, clockToQPs, logicPs, setupPs, holdPs, neededPs, edgesPs } = timing;
    const shortestPs = Math.max(neededPs, edgesPs);
    return html`${heading}
      <p class="note">${withTerms(verdict(lagPs))}</p>
      ${wholeCycle(timing, launch, capture, this.theme.palette.series)}
      <div class="checks">${closeUp(timing, 'hold')}${closeUp(timing, 'setup')}</div>
      <div class="legend">
        ${swatch('var(--vt-accent)', 'Hold window')}${swatch('var(--vt-lit)', 'Setup window')}
        ${swatch('var(--vt-line)', 'Data may change')}
      </div>
      ${slack('Setup slack', timing.setupSlackPs, [
        [periodPs, 'period'],
        [lagPs, 'skew'],
        [-clockToQPs, 'clock‑to‑Q'],
        [-logicPs, 'logic'],
        [-setupPs, 'setup'],
      ])}
      ${slack('Hold slack', timing.holdSlackPs, [
        [clockToQPs, 'clock‑to‑Q'],
        [-lagPs, 'skew'],
        [-holdPs, 'hold'],
      ])}
      <p class="slack">
        ${term('Shortest period')}
        <span>${quantity(shortestPs, 'ps')}, or ${quantity(1e6 / shortestPs, 'MHz')}</span>
      </p>
      <p class="note">
        ${edgesPs > neededPs ? 'Here the slew sets the period: each edge needs half of it.' : nothing}
        ${withTerms('Fmax is that of the worst pair.')} The edges are drawn from each sink’s arrival
        and slew. The logic takes from 0 up to the Logic delay setting.
        ${model.result.registers ? nothing : 'This run has no flip-flops, so their own times count as 0.'}
      </p>
      <div class="row wrap">
        <button @click=${() => emit(this, 'pair', pair.toReversed())}>
          ${icon(ArrowLeftRight)} Swap</button
        >${worst}
      </div>`;
  }

  /** The last sink launches, and the first captures. */
  private pickWorst() {
    const { sinkNode, risingPs, sinkDelayPs } = this.model.scene;
    const atPs = (sink: number) => risingPs[sinkNode[sink]!]! + sinkDelayPs[sink]!;
    const order = [...sinkNode.keys()].sort((a, b) => atPs(a) - atPs(b));
    emit(this, 'pair', [sinkNode[order.at(-1)!], sinkNode[order[0]!]]);
  }
}

function verdict(lagPs: number): string {
  if (Math.abs(lagPs) < 0.005) return 'Both flip-flops are clocked at the same moment.';
  const lead = `The capturing flip-flop is clocked ${quantity(Math.abs(lagPs), 'ps')}`;
  return lagPs < 0
    ? `${lead} before the launching one. The data has that much less time.`
    : `${lead} after the launching one. The data has that much more time, but may overrun the hold window.`;
}
