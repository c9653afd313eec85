/** The constraint graph on a ring, with its critical cycle. */

import type { Overlay } from '../ui/canvas';
import { circle, type Pen } from '../ui/canvas/pen';
import type { Picture, Point, View } from '../ui/canvas/view';
import type { Palette } from '../ui/palette';
import { FONT } from '../ui/styles';
import { nameOf, periodsOf, roleColor, traceVertex, weightOf, type ScheduleResult } from './model';

/** Up to so many paths, each is drawn as its two constraints; up to the first, with weights. */
const [MAX_WEIGHED, MAX_DETAILED, MAX_DRAWN] = [8, 60, 20_000];
const MAX_CYCLE_LABELS = 16;

const slots = new WeakMap<ScheduleResult, number[]>();

/** Each vertex's turn on the ring: the input's order, but with the critical cycle spread evenly. */
function slotsOf(result: ScheduleResult): number[] {
  const known = slots.get(result);
  if (known) return known;
  const count = result.graph.names.length;
  const critical = new Set(result.cycle.map(({ from }) => from).filter((vertex) => vertex < count));
  const order = [...result.graph.names.keys()].filter((vertex) => !critical.has(vertex));
  for (const [index, vertex] of [...critical].entries())
    order.splice(Math.floor((index * count) / critical.size), 0, vertex);
  const turns: number[] = [];
  for (const [turn, vertex] of order.entries()) turns[vertex] = turn;
  slots.set(result, turns);
  return turns;
}

export function placeOnRing(result: ScheduleResult, vertex: number): Point {
  const count = result.graph.names.length;
  if (vertex >= count) return { x: 0, y: 0 };
  const angle = (2 * Math.PI * slotsOf(result)[vertex]!) / count - (count === 2 ? Math.PI / 2 : 0);
  return { x: Math.sin(angle), y: -Math.cos(angle) };
}

function vertexRadius({ graph }: ScheduleResult, view: View) {
  return Math.min(Math.max((view.scaleX * 2) / graph.names.length, 1.2), 11);
}

/** A constraint between two vertices. One that counts the period bows out further than one that does not. */
interface Edge {
  from: number;
  to: number;
  plus_period: boolean;
  halved: boolean;
  bound_ns: number;
}

/** Adds an edge to the pen's path, and returns its middle and its heading there. */
function traceEdge(pen: Pen, view: View, result: ScheduleResult, { from, to, plus_period }: Edge) {
  const [a, b] = [placeOnRing(result, from), placeOnRing(result, to)];
  const [x0, y0, x1, y1] = [view.x(a.x), view.y(a.y), view.x(b.x), view.y(b.y)];
  if (from === to) {
    const size = plus_period ? 16 : 10;
    circle(pen, x0 - a.x * size, y0 - a.y * size, size);
    return { x: x0 - 2 * a.x * size, y: y0 - 2 * a.y * size, angle: Math.atan2(-a.x, a.y) };
  }
  // Many edges bow towards the centre, so that those between neighbours stand clear of the ring.
  const inwards = result.graph.paths.length > MAX_WEIGHED ? 0.3 : 0;
  const bow = (plus_period ? 0.24 : 0.08) * (result.graph.names.length === 2 ? 2.2 : 1);
  const x = view.x(((a.x + b.x) / 2) * (1 - inwards)) + (y0 - y1) * bow;
  const y = view.y(((a.y + b.y) / 2) * (1 - inwards)) + (x1 - x0) * bow;
  pen.moveTo(x0, y0);
  pen.bezierCurveTo((x0 + 2 * x) / 3, (y0 + 2 * y) / 3, (x1 + 2 * x) / 3, (y1 + 2 * y) / 3, x1, y1);
  return {
    x: (x0 + 2 * x + x1) / 4,
    y: (y0 + 2 * y + y1) / 4,
    angle: Math.atan2(y1 - y0, x1 - x0),
  };
}

function paintEdge(
  pen: Pen,
  view: View,
  result: ScheduleResult,
  edge: Edge,
  color: string,
  label?: Palette,
  /** The middle and the width of each label so far. */
  taken: [number, number, number][] = [],
) {
  Object.assign(pen, { strokeStyle: color, fillStyle: color });
  pen.setLineDash(edge.plus_period ? [] : [5, 4]);
  pen.beginPath();
  const { x, y, angle } = traceEdge(pen, view, result, edge);
  pen.stroke();
  pen.setLineDash([]);
  pen.beginPath();
  const size = 3.5 + pen.lineWidth * 1.5;
  for (const turn of [0, 2.4, -2.4])
    pen.lineTo(x + size * Math.cos(angle + turn), y + size * Math.sin(angle + turn));
  pen.fill();
  if (!label) return;
  const text = weightOf(periodsOf(edge), edge.bound_ns);
  const width = text.length * 6.6 + 6;
  const beside = (side: number) =>
    [x - side * Math.sin(angle) * (width / 2 + 7), y + side * Math.cos(angle) * 16] as const;
  const [usualX, usualY] = beside(1);
  const crowded = taken.some(
    ([x, y, other]) => Math.abs(x - usualX) < (width + other) / 2 + 8 && Math.abs(y - usualY) < 16,
  );
  const [textX, textY] = beside(crowded ? -1 : 1);
  taken.push([textX, textY, width]);
  pen.fillStyle = label.stage;
  pen.fillRect(textX - width / 2, textY - 8, width, 16);
  Object.assign(pen, { font: `600 12px ${FONT}`, textAlign: 'center', textBaseline: 'middle' });
  pen.fillStyle = color === label.wire ? label.muted : color;
  pen.fillText(text, textX, textY);
}

function edgesOf({
  from,
  to,
  kind,
  min_ns,
  max_ns,
  between_edges: halved,
}: ScheduleResult['graph']['paths'][number]): Edge[] {
  const isClock = kind === 'clock';
  return [
    { from: to, to: from, plus_period: !isClock, halved, bound_ns: isClock ? -min_ns : -max_ns },
    { from, to, plus_period: halved, halved, bound_ns: isClock ? max_ns : min_ns },
  ];
}

export function isDetailed({ graph }: ScheduleResult) {
  return graph.paths.length <= MAX_DETAILED;
}

function* paintPaths(pen: Pen, view: View, palette: Palette, result: ScheduleResult) {
  const { paths } = result.graph;
  pen.lineWidth = 1;
  if (isDetailed(result)) {
    const weighed = paths.length <= MAX_WEIGHED;
    const alike = (a: Edge, b: Edge) =>
      a.from === b.from && a.to === b.to && a.plus_period === b.plus_period;
    // Of two parallel constraints of a kind, only the tighter can bind.
    const edges = paths.flatMap(edgesOf).sort((a, b) => a.bound_ns - b.bound_ns);
    pen.globalAlpha = weighed ? 1 : 0.45;
    for (const [index, edge] of edges.entries()) {
      const hidden = [...edges.slice(0, index), ...result.cycle].some((other) =>
        alike(edge, other),
      );
      if (!hidden) paintEdge(pen, view, result, edge, palette.wire, weighed ? palette : undefined);
    }
  } else {
    const step = Math.ceil(paths.length / MAX_DRAWN);
    pen.strokeStyle = palette.wire;
    for (let index = 0; index < paths.length; index += step) {
      pen.globalAlpha = Math.min(Math.max(4 / Math.sqrt(paths.length), 0.04), 0.4);
      pen.beginPath();
      traceEdge(pen, view, result, edgesOf(paths[index]!)[0]!);
      pen.stroke();
      if (index % 500 === 499) yield;
    }
  }
  pen.globalAlpha = 1;
}

function paintVertices(pen: Pen, view: View, palette: Palette, result: ScheduleResult) {
  const { roles } = result.graph;
  const radius = vertexRadius(result, view);
  const critical = new Set(result.cycle.slice(0, MAX_CYCLE_LABELS).map(({ from }) => from));
  const roomy = (2 * Math.PI * view.scaleX) / roles.length > 26;
  for (const vertex of [...roles.keys(), ...(critical.has(roles.length) ? [roles.length] : [])]) {
    const [{ x, y }, role] = [placeOnRing(result, vertex), roles[vertex] ?? 'host'];
    pen.fillStyle = roleColor(palette, role);
    pen.beginPath();
    traceVertex(
      pen,
      role,
      view.x(x),
      view.y(y),
      critical.has(vertex) ? Math.max(radius, 4) : radius,
    );
    pen.fill();
    if (!roomy && !critical.has(vertex)) continue;
    const beside = Math.abs(x) > 0.3 && Math.abs(x) * view.scaleX + 60 < view.width / 2;
    Object.assign(pen, {
      font: `${critical.has(vertex) ? 600 : 400} 12px ${FONT}`,
      textAlign: beside ? (x > 0 ? 'left' : 'right') : 'center',
      textBaseline: 'middle',
      fillStyle: critical.has(vertex) ? palette.ink : palette.muted,
    });
    const [dx, dy] = beside ? [x, y] : [0, y < -0.01 ? -1 : 1];
    pen.fillText(
      nameOf(result, vertex),
      view.x(x) + dx * (radius + 9),
      view.y(y) + dy * (radius + 12),
    );
  }
}

export function graphPicture(result: ScheduleResult): Picture {
  return {
    bounds: { x0: -1.16, y0: -1.1, x1: 1.16, y1: 1.1 },
    *paint(pen, view, palette) {
      yield* paintPaths(pen, view, palette, result);
      pen.lineWidth = 2.2;
      const label = result.cycle.length <= MAX_CYCLE_LABELS ? palette : undefined;
      const taken: [number, number, number][] = [];
      for (const edge of result.cycle)
        paintEdge(pen, view, result, edge, palette.lit, label, taken);
      paintVertices(pen, view, palette, result);
    },
  };
}

export function lightOnRing(result: ScheduleResult, vertex?: number): Overlay {
  const own = result.graph.paths.filter(({ from, to }) => from === vertex || to === vertex);
  return (pen, view, palette) => {
    if (vertex === undefined) return;
    Object.assign(pen, { strokeStyle: palette.accent, lineWidth: own.length > 40 ? 0.6 : 1.4 });
    pen.beginPath();
    for (const path of own) traceEdge(pen, view, result, edgesOf(path)[0]!);
    const { x, y } = placeOnRing(result, vertex);
    circle(pen, view.x(x), view.y(y), vertexRadius(result, view) + 5);
    pen.stroke();
  };
}
