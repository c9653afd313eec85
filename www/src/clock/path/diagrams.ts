/** Timing diagrams of a path: the whole cycle, and each of its two checks close up. */

import { html, svg } from 'lit';
import { quantity } from '../../ui/format';
import type { PathTiming } from './timing';

/** The diagram, in its own units. */
const [WIDTH, LEFT, LANE, GAP, TOP] = [310, 2, 24, 22, 16];
const HEIGHT = TOP + 3 * LANE + 2 * GAP + 20;

export function wholeCycle(
  timing: PathTiming,
  launch: string,
  capture: string,
  colors: readonly string[],
) {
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

/** The windows are a few ps in a cycle of thousands, so each check is drawn again, magnified. */
export function closeUp(timing: PathTiming, check: 'hold' | 'setup') {
  const { from, to, periodPs, clockToQPs, logicPs, setupPs, holdPs } = timing;
  const isHold = check === 'hold';
  const edgePs = to.atPs + (isHold ? 0 : periodPs);
  const limitPs = edgePs + (isHold ? holdPs : -setupPs);
  const dataPs = from.atPs + clockToQPs + (isHold ? 0 : logicPs);
  const slackPs = isHold ? timing.holdSlackPs : timing.setupSlackPs;
  const [firstPs, lastPs] = [Math.min(edgePs, limitPs, dataPs), Math.max(edgePs, limitPs, dataPs)];
  const [width, high, low, foot] = [150, 30, 46, 56];
  const x = (ps: number) => 24 + ((width - 48) * (ps - firstPs)) / (lastPs - firstPs || 1);
  const [changeFrom, changeTo] = isHold ? [x(dataPs), width] : [0, x(dataPs)];
  const color = slackPs < 0 ? 'var(--vt-bad)' : 'var(--vt-good)';
  const text = `${isHold ? 'Hold' : 'Setup'}: ${quantity(Math.abs(slackPs), 'ps')} ${slackPs >= 0 ? 'to spare' : isHold ? 'too early' : 'too late'}`;
  return html`<svg class="diagram" viewBox="0 0 ${width} 72" aria-hidden="true">
    ${svg`<rect x=${changeFrom} y=${high} width=${changeTo - changeFrom} height=${low - high} fill="var(--vt-line)" />
      <path d="M0 ${high}H${width}M0 ${low}H${width}M${x(dataPs)} ${high}V${low}" stroke="var(--vt-ink)" fill="none" />
      <rect x=${x(Math.min(edgePs, limitPs))} y=${high - 6} width=${Math.max(Math.abs(x(limitPs) - x(edgePs)), 2)} height=${low - high + 12} fill=${isHold ? 'var(--vt-accent)' : 'var(--vt-lit)'} opacity="0.5" />
      <path d="M${x(edgePs)} ${high - 6}V${foot + 4}" stroke="var(--vt-ink)" stroke-width="0.7" stroke-dasharray="2 2" />
      <text x=${Math.min(Math.max(x(edgePs), 36), width - 36)} y="70" text-anchor="middle">capture edge</text>
      <path d="M${x(limitPs)} 24V18H${x(dataPs)}V${high}" stroke=${color} stroke-width="1.5" fill="none" />
      <text x=${width / 2} y="11" text-anchor="middle" fill=${color} font-weight="600">${text}</text>`}
  </svg>`;
}
