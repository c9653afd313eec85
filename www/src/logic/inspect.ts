/** What is said and lit about single gates. */

import { html } from 'lit';
import type { Overlay, Spot, Tip } from '../ui/canvas';
import { circle, type Pen } from '../ui/canvas/pen';
import type { View } from '../ui/canvas/view';
import { quantity } from '../ui/format';
import type { Palette } from '../ui/palette';
import { facts, type Fact } from '../ui/parts';
import { FONT } from '../ui/styles';
import { place, type LogicCircuit, type ScaleResult } from './model';
import { falseColor, gateRadius, traceWire } from './picture';

const REACH_PX = 14;
const MAX_TAGS = 12;

export function netNear(circuit: LogicCircuit, { x, y, view }: Spot): number | undefined {
  let [nearest, least]: [number | undefined, number] = [
    undefined,
    Math.max(REACH_PX, 1.3 * gateRadius(circuit, view)),
  ];
  for (const [net, column] of circuit.columns.entries()) {
    const distance = Math.hypot((column - x) * view.scaleX, (circuit.rows[net]! - y) * view.scaleY);
    if (distance < least) [nearest, least] = [net, distance];
  }
  return nearest;
}

export function nextLevel({ operating }: ScaleResult, level: number): number {
  return (level + 1) % operating.supplies_v.length;
}

export function netTip(result: ScaleResult, net: number, editable: boolean): Tip {
  const { circuit, operating } = result;
  const [level, isGate] = [circuit.levels[net]!, net >= circuit.sources];
  const time = (ns?: number | null) => (typeof ns === 'number' ? quantity(ns, 'ns') : 'no path');
  const supply = (at: number) => quantity(operating.supplies_v[at]!, 'V');
  const ofGate: Fact[] = [
    ['Supply', `${supply(level)}${circuit.converted[net] ? ', with a converter' : ''}`],
    ['Arrival', time(circuit.arrival_ns[net])],
  ];
  return {
    ...place(circuit, net),
    content: html`<b>${circuit.names[net]}</b>
      <span class="muted">${circuit.kinds[net]}</span>
      ${facts([...(isGate ? ofGate : []), ['Slack', time(circuit.slack_ns[net])], ['Slack at 5 V', time(circuit.slack_before_ns[net])]])}
      ${isGate && editable ? html`<p class="note">Click for ${supply(nextLevel(result, level))}</p>` : ''}`,
  };
}

function ring(pen: Pen, view: View, circuit: LogicCircuit, nets: readonly number[], color: string) {
  const radius = gateRadius(circuit, view) * 1.35 + 1.5;
  Object.assign(pen, { strokeStyle: color, lineWidth: radius > 5 ? 1.8 : 1 });
  pen.beginPath();
  for (const net of nets)
    circle(pen, view.x(circuit.columns[net]!), view.y(circuit.rows[net]!), radius);
  pen.stroke();
}

/** Tags each side input with the value that would let a signal along the false path. */
function paintContradiction(
  pen: Pen,
  view: View,
  palette: Palette,
  { circuit, false_path }: ScaleResult,
) {
  const conditions = false_path?.contradiction ?? [];
  Object.assign(pen, { strokeStyle: falseColor(palette), lineWidth: 1.4 });
  pen.beginPath();
  for (const { net, gate } of conditions)
    if (net !== gate) traceWire(pen, view, circuit, net, gate);
  pen.stroke();
  ring(
    pen,
    view,
    circuit,
    conditions.map(({ net }) => net),
    falseColor(palette),
  );
  Object.assign(pen, { font: `600 11px ${FONT}`, textAlign: 'left', textBaseline: 'middle' });
  for (const { net, value } of conditions.slice(0, MAX_TAGS)) {
    const x = view.x(circuit.columns[net]!) + gateRadius(circuit, view) * 1.35 + 4;
    const y = view.y(circuit.rows[net]!);
    pen.fillStyle = palette.ink;
    pen.fillRect(x, y - 8, 26, 16);
    pen.fillStyle = palette.panel;
    pen.fillText(`= ${Number(value)}`, x + 4, y + 0.5);
  }
}

export function highlight(
  result: ScaleResult,
  net: number | undefined,
  lit: readonly number[],
  showsFalsePath: boolean,
): Overlay {
  const { circuit } = result;
  const readers =
    net === undefined
      ? []
      : circuit.pins.flatMap((pins, gate) => (pins.includes(net) ? [gate] : []));
  return (pen, view, palette) => {
    if (showsFalsePath) paintContradiction(pen, view, palette, result);
    ring(pen, view, circuit, lit, palette.ink);
    if (net === undefined) return;
    Object.assign(pen, { strokeStyle: palette.accent, lineWidth: 1.6 });
    pen.beginPath();
    for (const pin of circuit.pins[net]!) traceWire(pen, view, circuit, pin, net);
    for (const reader of readers) traceWire(pen, view, circuit, net, reader);
    pen.stroke();
    ring(pen, view, circuit, [net], palette.accent);
  };
}
