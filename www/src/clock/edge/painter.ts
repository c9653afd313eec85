/** Paints the clock edge on its way from the source to the sinks. */

import type { Pen } from '../../ui/canvas/pen';
import { prepare } from '../../ui/canvas/renderer';
import { contains, type View } from '../../ui/canvas/view';
import type { Palette } from '../../ui/palette';
import { batches } from '../../ui/canvas/batches';
import type { Model } from '../model';
import { paintNames } from '../names';
import { cellRadius, paintSource, traceSink } from '../picture';
import { shading } from '../shading';
import { isRoomy, sinkRadius, wireWidth } from '../sizes';
import { symbolOf, trace } from '../symbols';
import { drawnUm, levelOf, paintWires, traceWire } from '../wires';
import { countUpTo, Timeline } from './timeline';

/** How much of the picture ahead of the edge is hidden. */
const VEIL = 0.72;

/** What the edge has passed stays as it is, so it is kept as a bitmap and only added to. */
interface Passed {
  pen: CanvasRenderingContext2D;
  view: View;
  palette: Palette;
  timePs: number;
}

export class EdgePainter {
  private readonly timeline: Timeline;
  private passed?: Passed;

  constructor(private readonly model: Model) {
    this.timeline = Timeline.of(model);
  }

  paint(pen: Pen, view: View, palette: Palette, share: number) {
    const timePs = this.timeline.timeAt(share);
    if (pen instanceof CanvasRenderingContext2D && pen.canvas.isConnected) {
      pen.drawImage(this.bitmap(view, palette, timePs), 0, 0, view.width, view.height);
    } else {
      this.paintVeil(pen, view, palette);
      this.paintPassed(pen, view, palette, -Infinity, timePs);
    }
    this.paintFront(pen, view, palette, timePs);
  }

  private bitmap(view: View, palette: Palette, timePs: number): HTMLCanvasElement {
    let { passed } = this;
    if (passed?.view !== view || passed.palette !== palette || passed.timePs > timePs) {
      const pen = passed?.pen ?? document.createElement('canvas').getContext('2d')!;
      prepare(pen, view);
      this.paintVeil(pen, view, palette);
      passed = { pen, view, palette, timePs: -Infinity };
    }
    this.paintPassed(passed.pen, view, palette, passed.timePs, timePs);
    this.passed = { ...passed, timePs };
    return passed.pen.canvas;
  }

  private paintVeil(pen: Pen, view: View, palette: Palette) {
    Object.assign(pen, { fillStyle: palette.stage, globalAlpha: VEIL });
    pen.fillRect(0, 0, view.width, view.height);
    pen.globalAlpha = 1;
    paintSource(pen, view, palette, this.model);
    paintNames(pen, view, palette, this.model);
  }

  /** Paints what the edge passes after `fromPs` and up to `toPs`. */
  private paintPassed(pen: Pen, view: View, palette: Palette, fromPs: number, toPs: number) {
    const { model, timeline } = this;
    const between = ({ items, timesPs }: Timeline['wires']) =>
      items.slice(countUpTo(timesPs, fromPs), countUpTo(timesPs, toPs));
    const wires = between(timeline.wires);
    if (isRoomy(model, view)) this.paintWithGaps(pen, view, palette, new Set(wires), toPs);
    else this.strokeWires(pen, view, palette, wires, (wire) => traceWire(pen, view, model, wire));
    const [sinks, shades, radius] = [
      between(timeline.sinks),
      shading(model, 'arrival'),
      sinkRadius(model, view),
    ];
    for (const [shade, indices] of batches(sinks.length, (index) =>
      shades.shadeOf(sinks[index]!),
    )) {
      pen.fillStyle = shades.color(shade, palette);
      pen.beginPath();
      for (const index of indices) {
        const { x, y } = model.place(model.scene.sinkNode[sinks[index]!]!);
        traceSink(pen, view.x(x), view.y(y), radius * 1.15);
      }
      pen.fill();
    }
    pen.fillStyle = palette.ink;
    pen.beginPath();
    for (const node of between(timeline.cells)) this.traceCell(pen, view, node, 1);
    pen.fill();
  }

  /** As in the picture itself, with gaps at the crossings and dots at the branch points. */
  private paintWithGaps(pen: Pen, view: View, palette: Palette, wires: Set<number>, toPs: number) {
    const { model } = this;
    if (wires.size === 0) return;
    Array.from(paintWires(pen, view, palette, model, (wire) => wires.has(wire), palette.lit));
    pen.fillStyle = palette.lit;
    pen.beginPath();
    for (const node of model.isMesh ? [] : model.scene.branchPoints) {
      const { x, y } = model.place(node);
      if (model.scene.arrivalPs[node]! <= toPs && contains(view.visible(), { x, y }))
        traceSink(pen, view.x(x), view.y(y), 0.55 * sinkRadius(model, view));
    }
    pen.fill();
  }

  /** The wires that the edge is part of the way along, and the cells that it is inside. */
  private paintFront(pen: Pen, view: View, palette: Palette, timePs: number) {
    const { model, timeline } = this;
    const { arrivalPs, wireFrom, wireTo } = model.scene;
    const ahead = ({ items, timesPs }: Timeline['wires']) =>
      items.slice(countUpTo(timesPs, timePs));
    const entered = (wire: number) =>
      Math.min(arrivalPs[wireFrom[wire]!]!, arrivalPs[wireTo[wire]!]!) < timePs;
    const tips: [number, number][] = [];
    this.strokeWires(pen, view, palette, ahead(timeline.wires).filter(entered), (wire) => {
      const [fromPs, toPs] = [arrivalPs[wireFrom[wire]!]!, arrivalPs[wireTo[wire]!]!];
      const share = (timePs - Math.min(fromPs, toPs)) / Math.abs(toPs - fromPs);
      tips.push(this.tracePart(pen, view, wire, share, fromPs > toPs));
    });
    const radius = 0.6 * sinkRadius(model, view) + 1;
    pen.fillStyle = palette.lit;
    pen.beginPath();
    for (const [x, y] of tips) traceSink(pen, x, y, radius);
    // A glow tells the moving edge from the branch points behind it.
    if (isRoomy(model, view)) {
      pen.fill();
      pen.globalAlpha = 0.25;
      pen.beginPath();
      for (const [x, y] of tips) traceSink(pen, x, y, 2.4 * radius);
      pen.fill();
      pen.globalAlpha = 1;
      pen.beginPath();
    }
    const rings: [node: number, share: number][] = [];
    for (const node of ahead(timeline.cells)) {
      const inputPs = arrivalPs[model.drivers.get(node)![0]!.from]!;
      if (inputPs > timePs) continue;
      this.traceCell(pen, view, node, 1.1);
      if (cellRadius(model, view, node) > 3)
        rings.push([node, (timePs - inputPs) / (arrivalPs[node]! - inputPs)]);
    }
    pen.fill();
    // A ring closes round a cell as its delay goes by.
    Object.assign(pen, { strokeStyle: palette.lit, lineWidth: 1.5 });
    pen.beginPath();
    for (const [node, share] of rings) {
      const [x, y] = [view.x(model.scene.x[node]!), view.y(model.scene.y[node]!)];
      const ring = 1.7 * cellRadius(model, view, node);
      pen.moveTo(x, y - ring);
      pen.arc(x, y, ring, -Math.PI / 2, -Math.PI / 2 + 2 * Math.PI * share);
    }
    pen.stroke();
  }

  private strokeWires(
    pen: Pen,
    view: View,
    palette: Palette,
    wires: number[],
    add: (wire: number) => void,
  ) {
    const radius = sinkRadius(this.model, view);
    pen.strokeStyle = palette.lit;
    for (const [level, indices] of batches(wires.length, (index) =>
      levelOf(this.model, wires[index]!),
    )) {
      pen.lineWidth = wireWidth(radius, level);
      pen.beginPath();
      for (const index of indices) add(wires[index]!);
      pen.stroke();
    }
  }

  /** Adds a share of a wire to the pen's path, and returns where that ends. */
  private tracePart(
    pen: Pen,
    view: View,
    wire: number,
    share: number,
    backwards: boolean,
  ): [number, number] {
    const { routeStart, routeX, routeY } = this.model.scene;
    const ends = [routeStart[wire]!, routeStart[wire + 1]! - 1];
    const [first, last, step] = backwards ? [ends[1]!, ends[0]!, -1] : [ends[0]!, ends[1]!, 1];
    let [x, y, leftUm] = [routeX[first]!, routeY[first]!, share * drawnUm(this.model, wire)];
    pen.moveTo(view.x(x), view.y(y));
    for (let at = first; at !== last && leftUm > 0; at += step) {
      const [dx, dy] = [routeX[at + step]! - x, routeY[at + step]! - y];
      const pieceUm = Math.sqrt(dx * dx + dy * dy);
      const part = Math.min(leftUm / pieceUm, 1);
      [x, y, leftUm] = [x + part * dx, y + part * dy, leftUm - pieceUm];
      pen.lineTo(view.x(x), view.y(y));
    }
    return [view.x(x), view.y(y)];
  }

  private traceCell(pen: Pen, view: View, node: number, scale: number) {
    const { x, y } = this.model.place(node);
    const symbol = symbolOf(this.model.drivers.get(node)![0]!);
    trace(pen, symbol, view.x(x), view.y(y), scale * cellRadius(this.model, view, node));
  }
}
