/** Wires, branch points and the labels of snakes. The core has chosen each wire's path. */

import { circle, label, type Pen } from '../ui/canvas/pen';
import { contains, type View } from '../ui/canvas/view';
import { number } from '../ui/format';
import { rampColor, type Palette } from '../ui/palette';
import { FONT } from '../ui/styles';
import { batches, pacer } from '../ui/canvas/batches';
import { extent, WireUse, type Model } from './model';
import { centivolts, groupColor, swingColor, swings } from './shading';
import { isRoomy, levelAbove, LEVELS, sinkRadius, wireWidth } from './sizes';

/** Near its ends a wire has no border, which would cut into the wires that join it there. */
const UNBORDERED_PX = 14;
const MESH_LEVEL = 3;

/** Adds a wire to the pen's path, or the part of it between two of its points. */
export function traceWire(
  pen: Pen,
  view: View,
  { scene }: Model,
  wire: number,
  first = 0,
  last = Infinity,
) {
  const { routeStart, routeX, routeY } = scene;
  const start = routeStart[wire]! + first;
  const end = Math.min(routeStart[wire]! + last + 1, routeStart[wire + 1]!);
  pen.moveTo(view.x(routeX[start]!), view.y(routeY[start]!));
  for (let at = start + 1; at < end; at++) pen.lineTo(view.x(routeX[at]!), view.y(routeY[at]!));
}

/** The length of a wire as it is drawn. */
export function drawnUm({ scene: { routeStart, routeX, routeY } }: Model, wire: number): number {
  let um = 0;
  for (let at = routeStart[wire]! + 1; at < routeStart[wire + 1]!; at++)
    um += Math.hypot(routeX[at]! - routeX[at - 1]!, routeY[at]! - routeY[at - 1]!);
  return um;
}

export function levelOf(model: Model, wire: number): number {
  const { wireUse, wireTo } = model.scene;
  if (wireUse[wire] === WireUse.tree) return levelAbove(model, wireTo[wire]!);
  return wireUse[wire] === WireUse.mesh ? MESH_LEVEL : 0;
}

/** Wires are grey, and darker towards the trunk, unless their swings or clock gates differ. */
function inks(model: Model, palette: Palette, only?: string) {
  const levels = swings(model);
  return {
    /** 0 is grey. */
    at: (node: number, inMesh = false) =>
      levels.length > 1
        ? 1 + levels.indexOf(centivolts(model.scene.swingV[node]!))
        : inMesh
          ? 1
          : 1 + model.gateAbove[node]!,
    color: (ink: number, level: number) =>
      only ??
      (ink === 0
        ? rampColor({ ramp: [palette.twig, palette.trunk] }, level / LEVELS)
        : (levels.length > 1 ? swingColor : groupColor)(palette, ink - 1)),
  };
}

/** Styles sort by level, so that heavier wires lie on top. */
const STYLES_A_LEVEL = 2 ** 20;
const unpack = (style: number) =>
  [Math.floor(style / STYLES_A_LEVEL), style % STYLES_A_LEVEL] as const;

/** Paints the wires that `wanted` picks, given each one's index and level, in their own colours or in one. */
export function* paintWires(
  pen: Pen,
  view: View,
  palette: Palette,
  model: Model,
  wanted: (wire: number, level: number) => boolean = () => true,
  color?: string,
) {
  const { routeStart, routeX, routeY, wireUm, wireTo, wireUse } = model.scene;
  const [seen, ink, due] = [view.visible(), inks(model, palette, color), pacer()];
  const styleOf = (wire: number) => {
    const [x, y] = [routeX[routeStart[wire]!]!, routeY[routeStart[wire]!]!];
    const reach = wireUm[wire]! + model.pitchUm;
    const hidden =
      x + reach < seen.x0 || x - reach > seen.x1 || y + reach < seen.y0 || y - reach > seen.y1;
    if (hidden || wireUm[wire]! * view.scaleX < 0.3) return -1;
    const level = levelOf(model, wire);
    if (!wanted(wire, level)) return -1;
    return level * STYLES_A_LEVEL + ink.at(wireTo[wire]!, wireUse[wire] === WireUse.mesh);
  };
  const radius = sinkRadius(model, view);
  const { snakeWire, snakeFirst, snakeLast, turnUm } = model.scene;
  const snakes = new Map(Array.from(snakeWire, (wire, snake) => [wire, snake]));
  const turnPx = Math.max(0.4 * turnUm * view.scaleX, 0.5);
  const ground = model.result.design.die ? palette.panel : palette.stage;
  for (const [style, wires] of batches(wireUm.length, styleOf)) {
    const [level, hue] = unpack(style);
    const bordered =
      !model.isMesh && (isRoomy(model, view) || (level >= LEVELS / 4 && radius >= 2));
    const stroke = { strokeStyle: ink.color(hue, level), lineWidth: wireWidth(radius, level) };
    // A snake's turns are drawn thinner than their wire where they would run together.
    const thinned = turnPx < stroke.lineWidth ? wires.filter((wire) => snakes.has(wire)) : [];
    const plain = thinned.length ? wires.filter((wire) => !snakes.has(wire)) : wires;
    for (const together of bordered ? plain.map((wire) => [wire]) : [plain]) {
      pen.beginPath();
      for (const wire of together) traceWire(pen, view, model, wire);
      // A border in the colour of the ground shows that a wire crosses another, and does not join it.
      const innerPx = bordered ? drawnUm(model, together[0]!) * view.scaleX - 2 * UNBORDERED_PX : 0;
      if (innerPx > 0) {
        Object.assign(pen, { strokeStyle: ground, lineWidth: stroke.lineWidth + 0.8 * radius });
        pen.setLineDash([0, UNBORDERED_PX, innerPx, 2 * UNBORDERED_PX]);
        pen.stroke();
        pen.setLineDash([]);
      }
      Object.assign(pen, stroke);
      pen.stroke();
    }
    for (const wire of thinned) {
      const [first, last] = [snakeFirst[snakes.get(wire)!]!, snakeLast[snakes.get(wire)!]!];
      for (const [from, to, lineWidth] of [[0, first], [first, last, turnPx], [last]]) {
        Object.assign(pen, stroke, lineWidth && { lineWidth });
        pen.beginPath();
        traceWire(pen, view, model, wire, from, to);
        pen.stroke();
      }
    }
    if (due(wires.length)) yield;
  }
}

export function* paintBranchPoints(pen: Pen, view: View, palette: Palette, model: Model) {
  if (model.isMesh) return;
  const { branchPoints, x, y } = model.scene;
  const [seen, ink, radius, due] = [
    view.visible(),
    inks(model, palette),
    sinkRadius(model, view),
    pacer(),
  ];
  const dot = (level: number) => wireWidth(radius, level) / 2 + 0.3 * radius + 0.2;
  const styleOf = (index: number) => {
    const node = branchPoints[index]!;
    const level = levelAbove(model, node);
    const unreal = model.unfinished && node === model.result.network.source;
    if (unreal || dot(level) < 1 || !contains(seen, model.place(node))) return -1;
    return level * STYLES_A_LEVEL + ink.at(node);
  };
  for (const [style, indices] of batches(branchPoints.length, styleOf)) {
    const [level, color] = unpack(style);
    pen.fillStyle = ink.color(color, Math.min(level + 2, LEVELS));
    pen.beginPath();
    for (const node of indices.map((index) => branchPoints[index]!))
      circle(pen, view.x(x[node]!), view.y(y[node]!), dot(level));
    pen.fill();
    if (due(indices.length)) yield;
  }
}

/** A long snake is drawn no larger than a short one, so its label gives the length. */
export function paintSnakeLabels(
  pen: Pen,
  view: View,
  palette: Palette,
  model: Model,
  wanted: (wire: number) => boolean = () => true,
) {
  if (!isRoomy(model, view)) return;
  const { snakeWire, snakeUm, snakeFirst, snakeLast, turnUm, routeStart, routeX, routeY } =
    model.scene;
  const seen = view.visible();
  Object.assign(pen, { font: `11px ${FONT}`, fillStyle: palette.muted });
  snakeWire.forEach((wire, snake) => {
    const [first, last] = [
      routeStart[wire]! + snakeFirst[snake]!,
      routeStart[wire]! + snakeLast[snake]!,
    ];
    const [[x0, x1], [y0, y1]] = [
      extent(routeX.subarray(first, last + 1)),
      extent(routeY.subarray(first, last + 1)),
    ];
    const middle = { x: (x0 + x1) / 2, y: (y0 + y1) / 2 };
    if (!wanted(wire) || !contains(seen, middle)) return;
    // The label stands beside the turns, where it is not on the wire that leads to them.
    const upright =
      Math.abs(routeY[last]! - routeY[first]!) > Math.abs(routeX[last]! - routeX[first]!);
    const edge =
      turnUm === Infinity ? middle : upright ? { ...middle, x: x1 } : { ...middle, y: y1 };
    Object.assign(pen, {
      textAlign: upright ? 'left' : 'center',
      textBaseline: upright ? 'middle' : 'bottom',
    });
    const [x, y] = [view.x(edge.x) + (upright ? 6 : 0), view.y(edge.y) - (upright ? 0 : 4)];
    label(pen, `+${number(snakeUm[snake]!, 2)} µm`, x, y, palette.stage);
  });
}
