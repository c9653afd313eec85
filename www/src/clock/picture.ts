/** The clock network on its die. */

import { circle, type Pen } from '../ui/canvas/pen';
import { contains, pixels, type Picture, type View } from '../ui/canvas/view';
import { quantity } from '../ui/format';
import type { Palette } from '../ui/palette';
import { FONT } from '../ui/styles';
import { boxOf, type Model } from './model';
import { centivolts, groupColor, shading, swingColor, swings, type Shade } from './shading';
import { symbolOf, trace } from './symbols';

/** Shapes to a path: more makes a frame long, fewer makes the whole slow. */
const BATCH = 1500;
const [MESH, STUB] = [1, 2];
const LABELLED_PITCH_PX = 130;
/** So few are named at any size, as lessons and steps speak of them. */
const FEW_SINKS = 16;

export function treePicture(model: Model, by: Shade = 'arrival'): Picture {
  return {
    bounds: model.bounds,
    yUp: true,
    unit: 'µm',
    *paint(pen, view, palette) {
      paintAreas(pen, view, palette, model);
      yield* paintWires(pen, view, palette, model);
      yield* paintSinks(pen, view, palette, model, by);
      // A crowd of sinks would bury the trunk.
      if (sinkRadius(model, view) < 1) yield* paintWires(pen, view, palette, model, TRUNK);
      yield* paintCells(pen, view, palette, model);
      paintSource(pen, view, palette, model);
    },
  };
}

export function sinkRadius(model: Model, view: View): number {
  return Math.min(Math.max(0.62 * Math.sqrt(model.pitchUm * view.scaleX) - 0.5, 0.6), 6);
}

export function paintAreas(pen: Pen, view: View, palette: Palette, model: Model) {
  const { die, blockages, domains } = model.result.design;
  const area = (
    box: ReturnType<typeof pixels>,
    fill: string,
    fillAlpha: number,
    stroke: string,
  ) => {
    Object.assign(pen, {
      fillStyle: fill,
      strokeStyle: stroke,
      lineWidth: 1,
      globalAlpha: fillAlpha,
    });
    pen.fillRect(...box);
    pen.globalAlpha = 1;
    pen.strokeRect(...box);
  };
  if (die) area(pixels(view, boxOf(die)), palette.panel, 1, palette.line);
  for (const blockage of blockages)
    area(pixels(view, boxOf(blockage)), palette.line, 0.7, palette.line);
  Object.assign(pen, { font: `600 11px ${FONT}`, textAlign: 'left', textBaseline: 'bottom' });
  pen.setLineDash([5, 4]);
  for (const [index, { name, supply_v, region }] of domains.entries()) {
    // A domain takes the colour of the wires that swing at its supply.
    const level =
      swings(model).length > 1 ? swings(model).indexOf(centivolts(supply_v ?? NaN)) : -1;
    const [box, color] = [
      pixels(view, boxOf(region)),
      level < 0 ? groupColor(palette, index) : swingColor(palette, level),
    ];
    area(box, color, 0.07, color);
    pen.fillStyle = palette.muted;
    pen.fillText(supply_v ? `${name}, ${quantity(supply_v, 'V')}` : name, box[0], box[1] - 3);
  }
  pen.setLineDash([]);
}

/** Adds a wire to the pen's path. */
export function traceWire(pen: Pen, view: View, { scene }: Model, wire: number) {
  const { routeStart, routeX, routeY } = scene;
  const start = routeStart[wire]!;
  pen.moveTo(view.x(routeX[start]!), view.y(routeY[start]!));
  for (let at = start + 1; at < routeStart[wire + 1]!; at++)
    pen.lineTo(view.x(routeX[at]!), view.y(routeY[at]!));
}

/** Splits `count` things into batches of one style each. A negative style is left out. */
export function* batches(
  count: number,
  styleOf: (index: number) => number,
): Generator<[number, number[]]> {
  const open = new Map<number, number[]>();
  for (let index = 0; index < count; index++) {
    const style = styleOf(index);
    if (style < 0) continue;
    const batch = open.get(style) ?? [];
    if (batch.push(index) === 1) open.set(style, batch);
    if (batch.length < BATCH) continue;
    open.delete(style);
    yield [style, batch];
  }
  yield* open;
}

/** Says when enough has been drawn for the renderer to check whether its time slice is over. */
function pacer() {
  let drawn = 0;
  return (more: number) => (drawn += more) >= BATCH && ((drawn = 0), true);
}

/** How much wider than a sink's own wire: a branch, a trunk, a mesh and a stub. */
const WEIGHTS = [1, 1.45, 2, 1.8, 0.75];
const TRUNK = 2;

function weightOf({ scene, sinksBelow, sinks }: Model, wire: number): number {
  if (scene.wireUse[wire] === MESH) return 3;
  if (scene.wireUse[wire] === STUB) return 4;
  const below = sinksBelow[scene.wireTo[wire]!]!;
  return below > Math.max(Math.min(sinks / 12, 4 * Math.sqrt(sinks)), 2)
    ? TRUNK
    : below > Math.sqrt(sinks) / 2
      ? 1
      : 0;
}

/** Wires take the colour of their swing if there are several, or else of the gate above them. */
function inkOf(model: Model, wire: number, levels: number[]): number {
  const { wireTo, swingV, wireUse } = model.scene;
  if (levels.length > 1) return 1 + levels.indexOf(centivolts(swingV[wireTo[wire]!]!));
  return wireUse[wire] === MESH ? 1 : 1 + model.gateAbove[wireTo[wire]!]!;
}

function* paintWires(pen: Pen, view: View, palette: Palette, model: Model, only?: number) {
  const { routeStart, routeX, routeY, wireUm } = model.scene;
  const [seen, levels, due] = [view.visible(), swings(model), pacer()];
  const styleOf = (wire: number) => {
    const [x, y, reach] = [routeX[routeStart[wire]!]!, routeY[routeStart[wire]!]!, wireUm[wire]!];
    const hidden =
      x + reach < seen.x0 || x - reach > seen.x1 || y + reach < seen.y0 || y - reach > seen.y1;
    if (hidden || reach * view.scaleX < 0.3) return -1;
    const weight = weightOf(model, wire);
    return weight === (only ?? weight) ? weight + WEIGHTS.length * inkOf(model, wire, levels) : -1;
  };
  const width = Math.min(Math.max(sinkRadius(model, view) / 3, 0.45), 1.2);
  for (const [style, wires] of batches(wireUm.length, styleOf)) {
    const ink = Math.floor(style / WEIGHTS.length) - 1;
    pen.strokeStyle =
      ink < 0
        ? only
          ? palette.ink
          : palette.wire
        : levels.length > 1
          ? swingColor(palette, ink)
          : groupColor(palette, ink);
    pen.lineWidth = width * WEIGHTS[style % WEIGHTS.length]!;
    pen.beginPath();
    for (const wire of wires) traceWire(pen, view, model, wire);
    pen.stroke();
    if (due(wires.length)) yield;
  }
}

export function traceSink(pen: Pen, x: number, y: number, radius: number) {
  if (radius < 1.5) pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  else circle(pen, x, y, radius);
}

export function* paintSinks(pen: Pen, view: View, palette: Palette, model: Model, by: Shade) {
  const { x, y, sinkNode } = model.scene;
  const [seen, radius, shades, due] = [
    view.visible(),
    sinkRadius(model, view),
    shading(model, by),
    pacer(),
  ];
  const labelled = model.sinks <= FEW_SINKS || model.pitchUm * view.scaleX > LABELLED_PITCH_PX;
  Object.assign(pen, { font: `11px ${FONT}`, textAlign: 'left', textBaseline: 'bottom' });
  const styleOf = (sink: number) =>
    contains(seen, model.place(sinkNode[sink]!)) ? shades.shadeOf(sink) : -1;
  for (const [shade, sinks] of batches(model.sinks, styleOf)) {
    pen.fillStyle = shades.color(shade, palette);
    pen.beginPath();
    for (const sink of sinks)
      traceSink(pen, view.x(x[sinkNode[sink]!]!), view.y(y[sinkNode[sink]!]!), radius);
    pen.fill();
    pen.fillStyle = palette.muted;
    for (const sink of labelled ? sinks : [])
      pen.fillText(
        model.names[sink]!,
        view.x(x[sinkNode[sink]!]!) + radius,
        view.y(y[sinkNode[sink]!]!) - radius,
      );
    if (due(sinks.length)) yield;
  }
}

function* paintCells(pen: Pen, view: View, palette: Palette, model: Model) {
  const [seen, due] = [view.visible(), pacer()];
  // Where nearly every sink has a cell of its own, full-size symbols would hide the sinks.
  const crowded = model.drivers.size > model.sinks / 2;
  const radius = sinkRadius(model, view) * (crowded ? 0.9 : 1.2) + (crowded ? 0.5 : 1.6);
  const { x, y, sinkNode } = model.scene;
  const onSinks = new Set(
    sinkRadius(model, view) > 1.5
      ? Array.from(
          sinkNode.filter((node) => contains(seen, model.place(node))),
          (node) => `${x[node]} ${y[node]}`,
        )
      : [],
  );
  Object.assign(pen, { strokeStyle: palette.stage, lineWidth: 1.5 });
  for (const [node, [cell]] of model.drivers) {
    const at = model.place(node);
    if (!cell || !contains(seen, at)) continue;
    const symbol = symbolOf(cell);
    pen.fillStyle = cell.gate === null ? symbol.color(palette) : groupColor(palette, cell.gate);
    pen.beginPath();
    // A cell that stands on its sink is drawn just before it, so that both show.
    const aside = onSinks.has(`${at.x} ${at.y}`) ? radius + sinkRadius(model, view) : 0;
    trace(
      pen,
      symbol,
      view.x(at.x) - aside,
      view.y(at.y),
      cell.role === 'clock-gate' ? radius + 2 : radius,
    );
    if (radius > 3) pen.stroke();
    pen.fill();
    if (due(3)) yield;
  }
}

function paintSource(pen: Pen, view: View, palette: Palette, model: Model) {
  const { x, y } = model.place(model.result.network.source);
  Object.assign(pen, { strokeStyle: palette.accent, lineWidth: 2 });
  pen.beginPath();
  circle(pen, view.x(x), view.y(y), sinkRadius(model, view) + 6);
  pen.stroke();
}
