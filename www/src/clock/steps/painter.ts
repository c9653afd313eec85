/** Paints one step of a method, over what the earlier steps left. */

import type { StepShape } from '../../../generated/types/StepShape';
import type { StepSide } from '../../../generated/types/StepSide';
import { circle, label, type Pen } from '../../ui/canvas/pen';
import type { Point, View } from '../../ui/canvas/view';
import { number } from '../../ui/format';
import { seriesColor, type Palette } from '../../ui/palette';
import { FONT } from '../../ui/styles';
import type { Model } from '../model';
import { paintNames } from '../names';
import { paintLetter, sideColor } from '../sides';
import { sinkRadius } from '../sizes';
import { buffer, trace } from '../symbols';
import { paintSnakeLabels, paintWires, traceWire } from '../wires';
import { alongWire, manhattan, pointOf, Region } from './region';
import { endsOf, isMerge, outcomeOf, type ClockStep, type Guess } from './trace';

export function segmentColor(palette: Palette): string {
  return seriesColor(palette, 3);
}

export interface Moment {
  index: number;
  /** From 0 to 1: how far the step's diamonds have grown. Its outcome shows at 1. */
  grown: number;
  guess?: Guess;
}

const keyOf = ({ x, y }: Point) => `${x.toFixed(3)} ${y.toFixed(3)}`;

/** Finds the finished tree's wire for a step's, so that both are drawn along one path. */
export function wireFinder(model: Model): (shape: StepShape) => number | undefined {
  const { wireFrom, wireTo } = model.scene;
  const ends = (wire: number) =>
    [wireFrom, wireTo].map((end) => keyOf(model.place(end[wire]!))).join();
  const byEnds = new Map<string, number>();
  // Of several wires between two places, only a snake has anything to draw.
  for (const wire of [...wireTo.keys(), ...model.scene.snakeWire]) byEnds.set(ends(wire), wire);
  return ({ points }) => byEnds.get(points.map((at) => keyOf(pointOf(at))).join());
}

export class StepPainter {
  private readonly radius: number;

  constructor(
    private readonly pen: Pen,
    private readonly view: View,
    private readonly palette: Palette,
    private readonly model: Model,
    private readonly wireOf: ReturnType<typeof wireFinder>,
  ) {
    this.radius = sinkRadius(model, view);
  }

  paint(steps: ClockStep[], { index, grown, guess }: Moment) {
    const [earlier, step] = [steps.slice(0, index), steps[index]];
    if (!step) return;
    if (isMerge(step))
      step.sides.forEach(({ region, length_um }, side) =>
        this.diamond(new Region(region), grown * length_um, sideColor(this.palette, side)),
      );
    this.paintEarlier(earlier, step);
    if (step.action === 'place') this.paintPlacing(earlier, step, grown);
    step.sides?.forEach((side, which) => this.paintSide(side, sideColor(this.palette, which)));
    const ends = isMerge(step) ? endsOf(step) : undefined;
    if (ends)
      this.stroke(
        [ends[0], { x: ends[1].x, y: ends[0].y }, ends[1]],
        this.palette.muted,
        1.2,
        [4, 4],
      );
    if (guess) this.paintGuess(guess);
    if (grown === 1)
      for (const shape of step.shapes) if (!ends || shape.kind !== 'pair') this.paintShape(shape);
    if (isMerge(step))
      step.sides.forEach(({ region }, side) =>
        paintLetter(this.pen, this.view, this.palette, new Region(region).centre, side),
      );
    paintNames(this.pen, this.view, this.palette, this.model);
    if (ends && step.sides && grown === 1)
      this.paintLengths(step.sides, ends, step.action === 'snake');
  }

  private paintEarlier(earlier: ClockStep[], now: ClockStep) {
    const { pen, view, palette, model } = this;
    const kept = earlier.flatMap(({ shapes }) => shapes.filter(({ keep }) => keep));
    const descending = now.action === 'root' || now.action === 'place';
    const owners = now.sides?.map(({ sinks }) => new Set(sinks.map((at) => keyOf(pointOf(at)))));
    for (const step of earlier.filter(isMerge)) {
      const outcome = outcomeOf(step);
      if (!outcome || step.shapes.some(({ kind }) => kind === 'wire')) continue;
      const [sink] = step.sides.flatMap(({ sinks }) => sinks);
      const owner = owners?.findIndex((sinks) => sink && sinks.has(keyOf(pointOf(sink)))) ?? -1;
      const color = owner < 0 ? undefined : sideColor(palette, owner);
      // No wire is fixed yet: these lines only show what was merged with what.
      pen.globalAlpha = descending ? 0.3 : color ? 0.9 : 0.55;
      for (const { region } of step.sides)
        this.stroke([outcome.centre, new Region(region).centre], color ?? palette.twig, 1, [2, 3]);
      pen.globalAlpha = descending ? 0.55 : 1;
      this.region(outcome, color ?? segmentColor(palette), 2.5);
    }
    pen.globalAlpha = 1;
    const wires = kept.filter(({ kind }) => kind === 'wire');
    const laid = new Set(wires.map(this.wireOf));
    Array.from(paintWires(pen, view, palette, model, (wire) => laid.has(wire)));
    paintSnakeLabels(pen, view, palette, model, (wire) => laid.has(wire));
    for (const wire of wires)
      if (this.wireOf(wire) === undefined) this.wire(wire, palette.wire, 1.5);
    for (const { kind, points } of kept) {
      if (kind === 'point') this.dots(points.map(pointOf), palette.trunk, 0.5 * this.radius + 1.2);
      if (kind === 'buffer') this.buffer(pointOf(points[0]!), palette.ink);
    }
    this.dots(
      Array.from(model.scene.sinkNode, (node) => model.place(node)),
      palette.edge,
      this.radius,
    );
  }

  /** A diamond grows round the parent until it touches the segment that the child may lie on. */
  private paintPlacing(earlier: ClockStep[], { shapes }: ClockStep, grown: number) {
    const [from, to] = shapes.find(({ kind }) => kind === 'wire')?.points ?? [];
    if (!from || !to || !shapes.some(({ kind, keep }) => kind === 'point' && keep)) return;
    const color = sideColor(this.palette, 0);
    this.diamond(new Region([from]), grown * manhattan(pointOf(from), pointOf(to)), color);
    const segment = earlier
      .filter(isMerge)
      .map(outcomeOf)
      .find((region) => region && region.distanceTo(pointOf(to)) < 1e-3);
    if (segment) this.region(segment, segmentColor(this.palette), 4);
  }

  private paintSide({ sinks, region }: StepSide, color: string) {
    this.dots(sinks.map(pointOf), color, this.radius + 0.5);
    this.region(new Region(region), color, 4);
  }

  private paintShape(shape: StepShape) {
    const { pen, palette } = this;
    const points = shape.points.map(pointOf);
    switch (shape.kind) {
      case 'segment':
      case 'region':
        return this.region(new Region(shape.points), palette.lit, 4);
      case 'window':
        pen.globalAlpha = 0.3;
        this.stroke(points, palette.lit, 9);
        pen.globalAlpha = 1;
        return;
      case 'pair':
        this.dots(points, palette.lit, 3);
        return this.stroke(points, palette.lit, 2, [5, 4]);
      case 'cut':
        return this.stroke(points, palette.ink, 1.2, [7, 5]);
      case 'wire':
        return this.wire(shape, palette.lit, 3);
      case 'buffer':
        return this.buffer(points[0]!, palette.lit);
      case 'point':
        return this.dots(points, palette.lit, 0.6 * this.radius + 2.5);
    }
  }

  private paintLengths(sides: StepSide[], [a, b]: [Point, Point], snaked: boolean) {
    const { pen, view, palette } = this;
    const spanUm = manhattan(a, b);
    const turnUm = Math.abs(b.x - a.x);
    sides.forEach(({ length_um }, side) => {
      const snakes = snaked && length_um > spanUm;
      const ownUm = Math.min(length_um, spanUm);
      const [startUm, endUm] = side ? [spanUm - ownUm, spanUm] : [0, ownUm];
      // The label stands beside the longer straight piece of this side's wire.
      const bendUm = Math.min(Math.max(turnUm, startUm), endUm);
      const upright = endUm - bendUm > bendUm - startUm;
      const [from, to] = (upright ? [bendUm, endUm] : [startUm, bendUm]).map((um) =>
        alongWire(a, b, um),
      ) as [Point, Point];
      if (snakes) this.zigzag(from, to);
      else if (manhattan(from, to) * view.scaleX < (upright ? 24 : 44)) return;
      Object.assign(pen, {
        font: `600 11px ${FONT}`,
        textAlign: upright ? 'left' : 'center',
        textBaseline: upright ? 'middle' : 'top',
        fillStyle: palette.ink,
      });
      const [x, y, clear] = [
        view.x((from.x + to.x) / 2),
        view.y((from.y + to.y) / 2),
        snakes ? 12 : 6,
      ];
      const text = `${number(length_um)} µm${snakes ? ', snaked' : ''}`;
      label(pen, text, upright ? x + clear : x, upright ? y : y + clear, palette.stage);
    });
  }

  private paintGuess({ at, offUm }: Guess) {
    const { pen, view, palette } = this;
    const [x, y] = [view.x(at.x), view.y(at.y)];
    Object.assign(pen, { strokeStyle: palette.ink, fillStyle: palette.ink, lineWidth: 2 });
    pen.beginPath();
    for (const sign of [1, -1]) {
      pen.moveTo(x - 5, y - 5 * sign);
      pen.lineTo(x + 5, y + 5 * sign);
    }
    pen.stroke();
    Object.assign(pen, { font: `11px ${FONT}`, textAlign: 'center', textBaseline: 'top' });
    // Close to the answer, the words would hide it.
    if (offUm * view.scaleX > 30) label(pen, 'your guess', x, y + 8, palette.stage);
  }

  private zigzag(from: Point, to: Point) {
    const { pen, view, palette } = this;
    const [x, y, dx, dy] = [
      view.x(from.x),
      view.y(from.y),
      view.x(to.x) - view.x(from.x),
      view.y(to.y) - view.y(from.y),
    ];
    const length = Math.hypot(dx, dy) || 1;
    const turns = Math.min(Math.max(Math.floor(length / 12), 2), 12);
    Object.assign(pen, { strokeStyle: palette.lit, lineWidth: 2 });
    pen.beginPath();
    pen.moveTo(x, y);
    for (let turn = 0; turn <= turns + 1; turn++) {
      const share = 0.5 + ((turn - (turns + 1) / 2) * 6) / length;
      const aside = turn === 0 || turn > turns ? 0 : (turn % 2 ? 7 : -7) / length;
      pen.lineTo(x + share * dx - aside * dy, y + share * dy + aside * dx);
    }
    pen.lineTo(x + dx, y + dy);
    pen.stroke();
  }

  private diamond(region: Region, reachUm: number, color: string) {
    const { pen } = this;
    if (reachUm <= 0) return;
    this.path(region.outline(reachUm));
    pen.closePath();
    Object.assign(pen, { fillStyle: color, strokeStyle: color, lineWidth: 1.2, globalAlpha: 0.12 });
    pen.fill();
    pen.globalAlpha = 1;
    pen.stroke();
  }

  private region(region: Region, color: string, width: number) {
    const { pen } = this;
    // A segment may have shrunk to a point, which a line would not show.
    if (region.isPoint) return this.dots([region.centre], color, width + 0.5);
    const alpha = pen.globalAlpha;
    this.path(region.outline());
    pen.closePath();
    Object.assign(pen, { strokeStyle: color, fillStyle: color, lineWidth: width });
    pen.stroke();
    pen.globalAlpha = 0.2 * alpha;
    pen.fill();
    pen.globalAlpha = alpha;
  }

  private wire(shape: StepShape, color: string, width: number) {
    const { pen, view, palette, model } = this;
    const [wire, [from, to]] = [this.wireOf(shape), shape.points.map(pointOf)];
    if (wire === undefined)
      return from && to && this.stroke([from, { x: to.x, y: from.y }, to], color, width);
    Object.assign(pen, { strokeStyle: color, lineWidth: width });
    pen.beginPath();
    traceWire(pen, view, model, wire);
    pen.stroke();
    paintSnakeLabels(pen, view, palette, model, (each) => each === wire);
  }

  private buffer({ x, y }: Point, color: string) {
    this.pen.fillStyle = color;
    this.pen.beginPath();
    trace(this.pen, buffer, this.view.x(x), this.view.y(y), this.radius + 2);
    this.pen.fill();
  }

  private dots(points: Point[], color: string, radius: number) {
    this.pen.fillStyle = color;
    this.pen.beginPath();
    for (const { x, y } of points) circle(this.pen, this.view.x(x), this.view.y(y), radius);
    this.pen.fill();
  }

  private stroke(points: Point[], color: string, width: number, dashes: number[] = []) {
    Object.assign(this.pen, { strokeStyle: color, lineWidth: width });
    this.pen.setLineDash(dashes);
    this.path(points);
    this.pen.stroke();
    this.pen.setLineDash([]);
  }

  private path(points: Point[]) {
    this.pen.beginPath();
    for (const { x, y } of points) this.pen.lineTo(this.view.x(x), this.view.y(y));
  }
}
