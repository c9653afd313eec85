/** `<vt-launch-capture>`: what the skew between two sinks does to a path from one to the other. Fires `pair`. */

import { css, html, LitElement, nothing, svg } from 'lit';
import { property } from 'lit/decorators.js';
import { ArrowLeftRight } from 'lucide';
import { number, quantity } from '../ui/format';
import { term, withTerms } from '../ui/glossary';
import { Theme } from '../ui/palette';
import { element, emit, facts, icon, swatch } from '../ui/parts';
import { shared, stacked } from '../ui/styles';
import type { Model } from './model';

/** The diagram, in its own units. */
const [WIDTH, LEFT, LANE, GAP, TOP] = [310, 2, 24, 22, 16];
const HEIGHT = TOP + 3 * LANE + 2 * GAP + 20;

/** Times in ps. The launching edge leaves the source at 0, and the capturing one a period later. */
function pathTiming(
  { scene, result, sinkAt }: Model,
  [launch, capture]: readonly [number, number],
) {
  const { clock_to_q_ps = 0, setup_ps = 0, hold_ps = 0 } = result.registers ?? {};
  const edge = (node: number) => ({
    atPs: scene.risingPs[node]! + scene.sinkDelayPs[sinkAt[node]!]!,
    slewPs: scene.slewPs[node]!,
  });
  const [from, to] = [edge(launch), edge(capture)];
  const [periodPs, logicPs] = [1e6 / result.operating.frequency_mhz, result.operating.logic_ps];
  const lagPs = to.atPs - from.atPs;
  const neededPs = clock_to_q_ps + logicPs + setup_ps - lagPs;
  return {
    from,
    to,
    periodPs,
    logicPs,
    lagPs,
    clockToQPs: clock_to_q_ps,
    setupPs: setup_ps,
    holdPs: hold_ps,
    neededPs,
    edgesPs: 2 * Math.max(from.slewPs, to.slewPs),
    setupSlackPs: periodPs - neededPs,
    holdSlackPs: clock_to_q_ps - hold_ps - lagPs,
  };
}

type PathTiming = ReturnType<typeof pathTiming>;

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
      .sum {
        display: block;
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
    const slack = (value: number, sum: string) =>
      html`<b class=${value < 0 ? 'bad' : 'good'}>${ps(value)} ps</b
        ><span class="sum">${sum}</span>`;
    const { lagPs, periodPs, clockToQPs, logicPs, setupPs, holdPs, neededPs, edgesPs } = timing;
    const signed = (value: number) => `${value < 0 ? '−' : '+'} ${ps(Math.abs(value))}`;
    const shortestPs = Math.max(neededPs, edgesPs);
    return html`${heading}
      <p class="note">
        ${withTerms(`The capturing flip-flop is clocked ${quantity(Math.abs(lagPs) < 0.005 ? 0 : Math.abs(lagPs), 'ps')} ${lagPs < 0 ? 'before' : 'after'} the launching one.`)}
        ${Math.abs(lagPs) < 0.005 ? '' : lagPs < 0 ? 'The data has that much less time.' : 'The data has that much more time, but may overrun the hold window.'}
      </p>
      ${diagram(timing, launch, capture, this.theme.palette.series)}
      <div class="legend">
        ${swatch('var(--vt-accent)', 'Hold window')}${swatch('var(--vt-lit)', 'Setup window')}
        ${swatch('var(--vt-line)', 'Data may change')}
      </div>
      ${facts([
        [
          'Setup slack',
          slack(
            timing.setupSlackPs,
            `period ${ps(periodPs)} ${signed(lagPs)} skew ${signed(-clockToQPs)} clock-to-Q ${signed(-logicPs)} logic ${signed(-setupPs)} setup`,
          ),
        ],
        [
          'Hold slack',
          slack(
            timing.holdSlackPs,
            `clock-to-Q ${ps(clockToQPs)} ${signed(-lagPs)} skew ${signed(-holdPs)} hold`,
          ),
        ],
        [
          'Shortest period',
          `${quantity(shortestPs, 'ps')}, or ${quantity(1e6 / shortestPs, 'MHz')}`,
        ],
      ])}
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

function diagram(timing: PathTiming, launch: string, capture: string, colors: readonly string[]) {
  const { from, to, periodPs, clockToQPs, logicPs, setupPs, holdPs } = timing;
  const [changesPs, settlesPs] = [from.atPs + clockToQPs, from.atPs + clockToQPs + logicPs];
  const startPs = Math.min(from.atPs, to.atPs) - 0.15 * periodPs;
  const endPs = Math.max(Math.max(from.atPs, to.atPs) + periodPs, settlesPs) + 0.15 * periodPs;
  const x = (ps: number) => LEFT + ((WIDTH - 2 * LEFT) * (ps - startPs)) / (endPs - startPs);
  const top = (lane: number) => TOP + lane * (LANE + GAP);
  const clock = ({ atPs, slewPs }: PathTiming['from'], lane: number) => {
    // Edges are ramps. Where one has not finished before the next starts, the swing shrinks.
    const rampPs = Math.max(slewPs / 0.8, periodPs / 500);
    const swing = Math.min(periodPs / 2 / rampPs, 1);
    const halfPs = (rampPs * swing) / 2;
    const y = (sign: number) => top(lane) + (LANE / 2) * (1 - sign * swing);
    const first = Math.max(Math.floor((2 * (startPs - atPs)) / periodPs) - 1, -60);
    const last = Math.min(Math.ceil((2 * (endPs - atPs)) / periodPs) + 1, 60);
    const points = Array.from({ length: last - first + 1 }, (_, index) => {
      const [edgePs, sign] = [
        atPs + ((first + index) * periodPs) / 2,
        (first + index) % 2 ? -1 : 1,
      ];
      return `${x(edgePs - halfPs)},${y(-sign)} ${x(edgePs + halfPs)},${y(sign)}`;
    });
    return svg`<polyline points=${points.join(' ')} fill="none" stroke=${colors[lane]} stroke-width="1.6" />`;
  };
  const band = (fromPs: number, toPs: number, color: string) =>
    svg`<rect x=${x(Math.min(fromPs, toPs))} y=${top(1) - 3} width=${Math.max(Math.abs(x(toPs) - x(fromPs)), 2)} height=${2 * LANE + GAP + 6} fill=${color} opacity="0.45" />`;
  const tick = (ps: number, lane: number) =>
    svg`<path d="M${x(ps)} ${top(lane)}V${lane ? HEIGHT - 14 : top(1) + LANE}" stroke="var(--vt-ink)" stroke-width="0.7" stroke-dasharray="2 2" />`;
  const timeAt = (ps: number) =>
    svg`<text x=${Math.min(Math.max(x(ps), 22), WIDTH - 22)} y=${HEIGHT - 3} text-anchor="middle">${quantity(ps, 'ps')}</text>`;
  const name = (text: string, lane: number) =>
    svg`<text x=${WIDTH / 2} y=${top(lane) - 5} text-anchor="middle">${text}</text>`;
  const [high, low] = [top(1) + 3, top(1) + LANE - 3];
  return html`<svg
    class="diagram"
    viewBox="0 0 ${WIDTH} ${HEIGHT}"
    role="img"
    aria-label="The clock at ${launch}, the data, and the clock at ${capture}, with the hold and setup windows"
  >
    ${svg`<rect x=${x(changesPs)} y=${high} width=${Math.max(x(settlesPs) - x(changesPs), 1)} height=${low - high} fill="var(--vt-line)" />
      <path d="M0 ${high}H${WIDTH}M0 ${low}H${WIDTH}M${x(changesPs)} ${high}V${low}M${x(settlesPs)} ${high}V${low}" stroke="var(--vt-ink)" fill="none" />`}
    ${band(to.atPs, to.atPs + holdPs, 'var(--vt-accent)')}${band(to.atPs + periodPs - setupPs, to.atPs + periodPs, 'var(--vt-lit)')}
    ${clock(from, 0)}${clock(to, 2)}${tick(from.atPs, 0)}${tick(to.atPs, 2)}${tick(to.atPs + periodPs, 2)}
    ${name(`Launch clock, at ${launch.slice(-20)}`, 0)}${name('Data, as it reaches the capture', 1)}${name(`Capture clock, at ${capture.slice(-20)}`, 2)}
    ${timeAt(to.atPs)}${timeAt(to.atPs + periodPs)}
  </svg>`;
}
