/** What is said about one cell of the die. */

import { html } from 'lit';
import type { Model } from '../clock/model';
import type { Spot, Tip } from '../ui/canvas';
import { quantity } from '../ui/format';
import { facts } from '../ui/parts';
import type { FlowResult, Layers } from './picture';

const REACH_PX = 9;

function nearest(
  count: number,
  place: (index: number) => { x: number; y: number },
  { x, y, view }: Spot,
) {
  let [found, least]: [number | undefined, number] = [undefined, REACH_PX / view.scaleX];
  for (let index = 0; index < count; index++) {
    const distance = Math.hypot(place(index).x - x, place(index).y - y);
    if (distance < least) [found, least] = [index, distance];
  }
  return found;
}

function flopTip({ clocked, clock }: FlowResult, model: Model, sink: number): Tip {
  const cell = clocked.find(({ name }) => name === model.names[sink])!;
  const slack = (ps: number | null) => (ps === null ? 'no path' : quantity(ps, 'ps'));
  return {
    ...model.place(model.scene.sinkNode[sink]!),
    content: html`<b>${cell.name}</b> <span class="muted">Flip-flop</span> ${facts([
        ['Clock arrives', quantity(cell.arrival_ps, 'ps')],
        ['Setup slack', slack(cell.setup_slack_ps)],
        ['Hold slack', slack(cell.hold_slack_ps)],
        ['Clock gate', clock.design.gates[model.scene.sinkGate[sink]!]?.name ?? 'none'],
      ])}`,
  };
}

export function tipAt(
  result: FlowResult,
  model: Model,
  layers: Layers,
  spot: Spot,
): Tip | undefined {
  const { gates, metrics } = result;
  const sink =
    layers === 'logic'
      ? undefined
      : nearest(model.sinks, (sink) => model.place(model.scene.sinkNode[sink]!), spot);
  if (sink !== undefined) return flopTip(result, model, sink);
  const place = (gate: number) => ({ x: gates.x_um[gate]!, y: gates.y_um[gate]! });
  const gate = layers === 'clock' ? undefined : nearest(gates.names.length, place, spot);
  if (gate === undefined) return undefined;
  const supply = quantity(gates.lowered[gate] ? metrics.low_logic_v : metrics.high_logic_v, 'V');
  return {
    ...place(gate),
    content: html`<b>${gates.names[gate]}</b> <span class="muted">Gate</span> ${facts([
        ['Supply', `${supply}${gates.converted[gate] ? ', with a converter' : ''}`],
        ['Delay', quantity(Math.max(...gates.delay_ps[gate]!), 'ps')],
      ])}`,
  };
}
