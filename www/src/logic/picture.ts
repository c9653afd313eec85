/** The circuit by level: inputs on the left, each gate coloured by its supply. */

import { batches } from '../ui/canvas/batches';
import type { Pen } from '../ui/canvas/pen';
import { contains, type Picture, type View } from '../ui/canvas/view';
import { seriesColor, type Palette } from '../ui/palette';
import { FONT } from '../ui/styles';
import { place, supplyColor, type LogicCircuit, type ScaleResult } from './model';
import { SHAPED_PX, traceDiamond, traceSymbol } from './symbols';

const LABELLED = { radiusPx: 7, columnPx: 44 };
const shapes = new WeakMap<number[], { columns: number; tallest: number }>();

function shapeOf(circuit: LogicCircuit) {
  let shape = shapes.get(circuit.columns);
  if (!shape) {
    const counts: number[] = [];
    for (const column of circuit.columns) counts[column] = (counts[column] ?? 0) + 1;
    shape = { columns: counts.length, tallest: counts.reduce((a, b) => Math.max(a, b), 1) };
    shapes.set(circuit.columns, shape);
  }
  return shape;
}

export function gateRadius(circuit: LogicCircuit, view: View): number {
  const rowPx = view.scaleY / shapeOf(circuit).tallest;
  return Math.max(
    Math.min(view.scaleX * 0.35, rowPx * 0.46, 22),
    Math.min(view.scaleX * 0.2, 1.3),
    0.5,
  );
}

/** Adds the wire from net `from` to its pin on `gate` to the pen's path. */
export function traceWire(pen: Pen, view: View, circuit: LogicCircuit, from: number, gate: number) {
  const { columns, rows, pins } = circuit;
  const radius = gateRadius(circuit, view);
  // Pins are dealt from the top down, so that wires do not cross at the gate.
  const own = pins[gate]!;
  const above = own.filter(
    (pin) => rows[pin]! < rows[from]! || (rows[pin] === rows[from] && pin < from),
  );
  const offset = radius < SHAPED_PX ? 0 : ((above.length + 0.5) / own.length - 0.5) * 1.6 * radius;
  const [x0, y0] = [view.x(columns[from]!), view.y(rows[from]!)];
  const [x1, y1] = [view.x(columns[gate]!), view.y(rows[gate]!) + offset];
  const bend = Math.min((x1 - x0) / 2, view.scaleX * 2);
  pen.moveTo(x0, y0);
  pen.lineTo(x0 + radius, y0);
  pen.bezierCurveTo(x0 + bend, y0, x1 - bend, y1, x1 - radius, y1);
  pen.lineTo(x1 - radius / 2, y1);
}

export function tracePath(pen: Pen, view: View, circuit: LogicCircuit, nets: number[]) {
  for (const [step, gate] of nets.slice(1).entries())
    traceWire(pen, view, circuit, nets[step]!, gate);
}

export const falseColor = (palette: Palette) => seriesColor(palette, 3);

export function circuitPicture(result: ScaleResult, showsFalsePath: boolean): Picture {
  const { circuit } = result;
  return {
    bounds: { x0: -0.6, y0: 0, x1: shapeOf(circuit).columns - 0.3, y1: 1 },
    stretch: true,
    *paint(pen, view, palette) {
      yield* paintWires(pen, view, palette, circuit);
      const path = (showsFalsePath && result.false_path) || result.critical_path;
      const isFalse = path === result.false_path;
      const lineWidth = gateRadius(circuit, view) < SHAPED_PX ? 1.6 : 2.4;
      Object.assign(pen, { strokeStyle: isFalse ? falseColor(palette) : palette.ink, lineWidth });
      pen.setLineDash(isFalse ? [6, 3] : []);
      pen.beginPath();
      tracePath(pen, view, circuit, path.nets);
      pen.stroke();
      pen.setLineDash([]);
      yield* paintGates(pen, view, palette, result);
      paintMarks(pen, view, palette, circuit);
      if (!isLabelled(circuit, view)) nameEnds(pen, view, palette, circuit, path.nets);
    },
  };
}

function* paintWires(pen: Pen, view: View, palette: Palette, circuit: LogicCircuit) {
  const { columns, rows, pins } = circuit;
  const [seen, radius] = [view.visible(), gateRadius(circuit, view)];
  const crosses = (from: number, gate: number) =>
    columns[from]! <= seen.x1 &&
    Math.min(rows[from]!, rows[gate]!) <= seen.y1 &&
    Math.max(rows[from]!, rows[gate]!) >= seen.y0;
  const crowding = Math.sqrt((view.scaleX * view.scaleY * shapeOf(circuit).columns) / pins.length);
  Object.assign(pen, { strokeStyle: palette.wire, lineWidth: radius > 10 ? 1.3 : 0.8 });
  for (const [, gates] of batches(pins.length, (gate) => (columns[gate]! < seen.x0 ? -1 : 0))) {
    pen.globalAlpha = Math.min(Math.max(crowding / 130, 5 / Math.sqrt(pins.length), 0.06), 0.6);
    // Short paths stroke much faster than one long, self-crossing one.
    for (const gate of gates) {
      pen.beginPath();
      for (const pin of pins[gate]!)
        if (crosses(pin, gate)) traceWire(pen, view, circuit, pin, gate);
      pen.stroke();
    }
    yield;
  }
  pen.globalAlpha = 1;
}

function* paintGates(pen: Pen, view: View, palette: Palette, { circuit, operating }: ScaleResult) {
  const { kinds, levels, sources, names } = circuit;
  const [seen, radius] = [view.visible(30), gateRadius(circuit, view)];
  const labelled = isLabelled(circuit, view);
  const styleOf = (net: number) =>
    contains(seen, place(circuit, net)) ? (net < sources ? 0 : levels[net]! + 1) : -1;
  Object.assign(pen, {
    font: `${radius > 14 ? 12 : 10}px ${FONT}`,
    textAlign: 'center',
    textBaseline: 'top',
  });
  for (const [style, nets] of batches(kinds.length, styleOf)) {
    pen.fillStyle = style
      ? supplyColor(palette, style - 1, operating.supplies_v.length)
      : palette.edge;
    const spots = nets.map(
      (net) => [net, view.x(circuit.columns[net]!), view.y(circuit.rows[net]!)] as const,
    );
    pen.beginPath();
    for (const [net, x, y] of spots) traceSymbol(pen, kinds[net]!, x, y, radius);
    pen.fill();
    pen.fillStyle = palette.muted;
    for (const [net, x, y] of labelled ? spots : [])
      pen.fillText(names[net]!, x, y + (style ? radius + 1 : 7));
    yield;
  }
}

function isLabelled(circuit: LogicCircuit, view: View) {
  return gateRadius(circuit, view) >= LABELLED.radiusPx && view.scaleX >= LABELLED.columnPx;
}

/** The results speak of a path by its two ends. */
function nameEnds(pen: Pen, view: View, palette: Palette, circuit: LogicCircuit, nets: number[]) {
  const gap = gateRadius(circuit, view) + 3;
  Object.assign(pen, { font: `600 11px ${FONT}`, fillStyle: palette.ink, textAlign: 'right' });
  const name = (net: number | undefined, dx: number, dy: number) => {
    if (net === undefined) return;
    const [{ x, y }, text] = [place(circuit, net), circuit.names[net]!];
    pen.fillText(
      text,
      Math.max(view.x(x) + dx, view.x(x) > 0 ? 6.5 * text.length : -Infinity),
      view.y(y) + dy,
    );
  };
  pen.textBaseline = 'middle';
  name(nets[0], -6, 0);
  pen.textBaseline = 'bottom';
  name(nets.at(-1), gap, -gap);
}

/** Converters, and a stub on each endpoint. */
function paintMarks(pen: Pen, view: View, palette: Palette, circuit: LogicCircuit) {
  const [seen, radius] = [view.visible(30), gateRadius(circuit, view)];
  const output = (net: number) =>
    [view.x(circuit.columns[net]!) + radius * 1.3, view.y(circuit.rows[net]!)] as const;
  Object.assign(pen, { strokeStyle: palette.edge, lineWidth: 1.3, fillStyle: palette.ink });
  pen.beginPath();
  for (const net of radius < SHAPED_PX ? [] : circuit.endpoints) {
    const [x, y] = output(net);
    pen.moveTo(x - radius * 0.3, y);
    pen.lineTo(x + radius * 0.6, y);
    pen.moveTo(x + radius * 0.6, y - radius * 0.4);
    pen.lineTo(x + radius * 0.6, y + radius * 0.4);
  }
  pen.stroke();
  pen.beginPath();
  for (const [net, converted] of circuit.converted.entries()) {
    if (!converted || !contains(seen, place(circuit, net))) continue;
    const [[x, y], size] = [output(net), Math.max(radius * 0.42, Math.min(radius * 1.6, 2.6))];
    traceDiamond(pen, x + size, y, size);
  }
  pen.fill();
}
