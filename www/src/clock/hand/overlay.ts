/** The handles and the live figures over a tree that is being built by hand. */

import type { Overlay } from '../../ui/canvas';
import { circle, label } from '../../ui/canvas/pen';
import { contains, type Point } from '../../ui/canvas/view';
import { FONT } from '../../ui/styles';
import { paintLetter, sideColor } from '../sides';
import type { Model } from '../model';
import { isRoomy, sinkRadius } from '../sizes';
import { traceWire } from '../wires';
import type { Builder } from './builder';
import { BALANCED_PS, picoseconds, type Summary } from './summary';

export function handOverlay(
  builder: Builder,
  summary: Summary,
  model: Model,
  hovered?: number,
  pointer?: Point,
): Overlay {
  const { shown, picked, joining } = builder;
  return (pen, view, palette) => {
    const [radius, seen] = [sinkRadius(model, view), view.visible()];
    const roomy = isRoomy(model, view);
    const ring = (node: number, extra: number) =>
      circle(pen, view.x(shown.nodes[node]!.x), view.y(shown.nodes[node]!.y), radius + extra);
    const roots = shown.roots.filter((root) => contains(seen, shown.nodes[root]!));
    const branches = picked === undefined ? [] : shown.children(picked);
    for (const [side, child] of branches.length === 2 ? branches.entries() : []) {
      const color = sideColor(palette, side);
      Object.assign(pen, { strokeStyle: color, fillStyle: color, lineWidth: 3 });
      pen.beginPath();
      if (model.scene.parentWire[child]! >= 0)
        traceWire(pen, view, model, model.scene.parentWire[child]!);
      for (const sink of roomy ? model.sinksUnder(child).slice(0, 500) : [])
        ring(model.scene.sinkNode[sink]!, -1);
      pen.stroke();
      paintLetter(pen, view, palette, shown.nodes[child]!, side);
    }
    Object.assign(pen, { strokeStyle: palette.accent, lineWidth: 1.2 });
    pen.beginPath();
    for (const root of model.unfinished && radius > 2 ? roots : []) ring(root, 4);
    if (hovered !== undefined && shown.nodes[hovered]) ring(hovered, 7);
    pen.stroke();
    if (picked !== undefined) {
      Object.assign(pen, { strokeStyle: palette.lit, lineWidth: 2.5 });
      pen.beginPath();
      ring(picked, 4);
      pen.stroke();
      const [from, to] = [shown.nodes[picked]!, shown.nodes[hovered ?? -1] ?? pointer];
      if (joining && to) {
        pen.lineWidth = 1.5;
        pen.setLineDash([5, 4]);
        pen.beginPath();
        for (const { x, y } of [from, to]) pen.lineTo(view.x(x), view.y(y));
        pen.stroke();
        pen.setLineDash([]);
      }
    }
    Object.assign(pen, { font: `600 11px ${FONT}`, textAlign: 'center', textBaseline: 'top' });
    for (const [node, at] of shown.nodes.entries()) {
      if (model.scene.sinksBelow[node]! < 2 || !(roomy || node === picked) || !contains(seen, at))
        continue;
      // A root shows the skew of its whole subtree. A merge further down shows only what is wrong with itself.
      const isTop = shown.isRoot(node) && shown.output(node) === node;
      const ps = isTop ? summary.skewPs(node) : Math.abs(summary.lagPs(shown.children(node)));
      const good = ps <= (isTop ? builder.allowedSkewPs : BALANCED_PS);
      if (
        !isTop &&
        (good || (node !== picked && summary.skewPs(model.rootOf[node]!) <= builder.allowedSkewPs))
      )
        continue;
      pen.fillStyle = good ? palette.good : palette.bad;
      label(
        pen,
        `${isTop ? 'skew' : 'off by'} ${picoseconds(ps)}`,
        view.x(at.x),
        view.y(at.y) + radius + 8,
        palette.stage,
      );
    }
  };
}
