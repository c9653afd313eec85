/** A node's numbers, and its path to the source. */

import { html } from 'lit';
import type { Overlay, Tip } from '../ui/canvas';
import { circle, label } from '../ui/canvas/pen';
import { contains } from '../ui/canvas/view';
import { count, number, quantity, sentence } from '../ui/format';
import { facts, type Fact } from '../ui/parts';
import { FONT } from '../ui/styles';
import { sideColor } from './sides';
import type { Model } from './model';
import { traceSink } from './picture';
import { sinkRadius } from './sizes';
import { traceWire } from './wires';

/** Past this many lit sinks a frame would be slow, and they overlap anyway. */
const MAX_LIT = 4000;

export function highlight(
  model: Model,
  node: number | undefined,
  litSinks: readonly number[] | undefined,
): Overlay {
  return (pen, view, palette) => {
    const radius = sinkRadius(model, view);
    pen.strokeStyle = pen.fillStyle = palette.lit;
    if (litSinks) {
      Object.assign(pen, { fillStyle: palette.stage, globalAlpha: 0.68 });
      pen.fillRect(0, 0, view.width, view.height);
      Object.assign(pen, { fillStyle: palette.lit, globalAlpha: 1 });
      const seen = view.visible();
      const places = litSinks
        .map((sink) => model.place(model.scene.sinkNode[sink]!))
        .filter((at) => contains(seen, at));
      const stride = Math.ceil(places.length / MAX_LIT);
      pen.beginPath();
      for (const { x, y } of places.filter((_, index) => index % stride === 0))
        traceSink(pen, view.x(x), view.y(y), radius + 0.8);
      pen.fill();
    }
    if (node === undefined) return;
    pen.lineWidth = 2 + 0.25 * radius;
    pen.beginPath();
    for (const at of model.pathFrom(node)) {
      const wire = model.scene.parentWire[at]!;
      if (wire >= 0) traceWire(pen, view, model, wire);
    }
    const { x, y } = model.place(node);
    circle(pen, view.x(x), view.y(y), radius + 4);
    pen.stroke();
  };
}

/** The paths to a launching and a capturing sink. Only the parts that they do not share can skew them. */
export function highlightPair(model: Model, launch: number, capture: number): Overlay {
  return (pen, view, palette) => {
    const radius = sinkRadius(model, view);
    const shared = new Set(model.pathFrom(launch));
    const fork = [...model.pathFrom(capture)].find((node) => shared.has(node));
    Object.assign(pen, { font: `600 11px ${FONT}`, textAlign: 'center', textBaseline: 'top' });
    [launch, capture].forEach((node, side) => {
      const [color, { x, y }] = [sideColor(palette, side), model.place(node)];
      Object.assign(pen, { strokeStyle: color, fillStyle: color, lineWidth: 2 + 0.3 * radius });
      pen.beginPath();
      for (const at of model.pathFrom(node)) {
        if (at === fork) break;
        if (model.scene.parentWire[at]! >= 0)
          traceWire(pen, view, model, model.scene.parentWire[at]!);
      }
      circle(pen, view.x(x), view.y(y), radius + 4);
      pen.stroke();
      label(pen, side ? 'capture' : 'launch', view.x(x), view.y(y) + radius + 8, palette.stage);
    });
  };
}

export function nodeTip(model: Model, node: number): Tip {
  const { scene, result } = model;
  const [cell, ...parallel] = model.drivers.get(node) ?? [];
  const kind = cell
    ? `${sentence(cell.role.replace('-', ' '))} ${cell.cell}${parallel.length ? ` × ${parallel.length + 1}` : ''}`
    : 'Tapping point';
  const title = model.nameAt(node) ?? (node === result.network.source ? 'Source' : kind);
  const path = [...model.pathFrom(node)];
  const pathUm = path.reduce((sum, at) => sum + (scene.wireUm[scene.parentWire[at]!] ?? 0), 0);
  const { x, y } = model.place(node);
  const rows: Fact[] = [
    [model.arrivalName, `${number(scene.arrivalPs[node]!, 4)} ps`],
    ['Slew', quantity(scene.slewPs[node]!, 'ps')],
    ['Swing', quantity(scene.swingV[node]!, 'V')],
    ...(model.sinkAt[node]! < 0 ? [['Feeds', count(scene.sinksBelow[node]!, 'sink')] as Fact] : []),
    ...sinkFacts(model, model.sinkAt[node]!),
    ...(cell
      ? [['Supply', quantity(cell.supply_v, 'V')] as Fact, ...gateFacts(model, cell.gate ?? -1)]
      : []),
    [
      'From the source',
      `${quantity(pathUm, 'µm')}, ${count(path.filter((at) => model.drivers.has(at)).length, 'cell')}`,
    ],
    ['Place', `${number(x, 4)}, ${number(y, 4)} µm`],
  ];
  return {
    x,
    y,
    content: html`<h3>${title}</h3>
      ${facts(rows)}`,
  };
}

function sinkFacts(model: Model, sink: number): Fact[] {
  if (sink < 0) return [];
  const { sinkCapFf, sinkDelayPs, sinkGate, sinkDomain } = model.scene;
  const domain = model.result.design.domains[sinkDomain[sink]!];
  return [
    ['After the first', quantity(model.latenessPs[sink]!, 'ps')],
    ['Load', quantity(sinkCapFf[sink]!, 'fF')],
    ...(sinkDelayPs[sink] ? [['Own delay', quantity(sinkDelayPs[sink], 'ps')] as Fact] : []),
    ...gateFacts(model, sinkGate[sink]!),
    ...(domain ? [['Domain', domain.name] as Fact] : []),
  ];
}

function gateFacts(model: Model, index: number): Fact[] {
  const gate = model.result.design.gates[index];
  return gate ? [['Gate', `${gate.name}, open ${number(100 * gate.activity)} %`]] : [];
}
