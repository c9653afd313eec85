/** The die: logic gates by supply, under the clock tree. */

import type { FlowResult } from '../../generated/types/FlowResult';
import { boxOf, Model } from '../clock/model';
import { batches } from '../ui/canvas/batches';
import { treePicture } from '../clock/picture';
import type { Run } from '../core/types';
import { supplyColor } from '../logic/model';
import { traceDiamond } from '../logic/symbols';
import type { Pen } from '../ui/canvas/pen';
import { contains, pixels, type Picture, type View } from '../ui/canvas/view';
import type { Palette } from '../ui/palette';

export type { FlowResult };
export type FlowRun = Run<FlowResult>;
export type Layers = 'both' | 'logic' | 'clock';

/** The tree as the clock workspace knows it, but with true arrivals and without a die to paint. */
export function treeOf({ scene, outcome: { clock } }: FlowRun): Model {
  return Model.of({
    scene: scene && { ...scene, sinkDelayPs: new Float64Array(scene.sinkDelayPs.length) },
    outcome: { ...clock, design: { ...clock.design, die: null } },
  });
}

/** The first two colours stand for the logic's supplies, so the tree has the others. */
export function treePalette(palette: Palette): Palette {
  return { ...palette, series: palette.series.slice(2) };
}

function* paintGates(
  pen: Pen,
  view: View,
  palette: Palette,
  { gates, clock }: FlowResult,
  faint: boolean,
) {
  const { x0, y0, x1, y1 } = boxOf(clock.design.die!);
  const pitchPx =
    view.scaleX *
    Math.sqrt(((x1 - x0) * (y1 - y0)) / (gates.names.length + 5 * clock.metrics.sinks));
  const [seen, side] = [view.visible(), Math.max(0.72 * pitchPx, 0.8)];
  const at = (gate: number) => ({ x: gates.x_um[gate]!, y: gates.y_um[gate]! });
  const styleOf = (gate: number) => (contains(seen, at(gate)) ? Number(gates.lowered[gate]) : -1);
  for (const [level, batch] of batches(gates.names.length, styleOf)) {
    Object.assign(pen, {
      fillStyle: supplyColor(palette, level, 2),
      globalAlpha: faint ? 0.3 : 0.85,
    });
    pen.beginPath();
    for (const gate of batch)
      pen.rect(view.x(at(gate).x) - side / 2, view.y(at(gate).y) - side / 2, side, side);
    pen.fill();
    Object.assign(pen, { fillStyle: palette.ink, globalAlpha: 1 });
    pen.beginPath();
    for (const gate of faint ? [] : batch.filter((gate) => gates.converted[gate]))
      traceDiamond(pen, view.x(at(gate).x), view.y(at(gate).y), side * 0.42);
    pen.fill();
    yield;
  }
}

export function diePicture(result: FlowResult, model: Model, layers: Layers): Picture {
  const [die, tree] = [boxOf(result.clock.design.die!), treePicture(model)];
  return {
    ...tree,
    bounds: die,
    *paint(pen, view, palette) {
      Object.assign(pen, { fillStyle: palette.panel, strokeStyle: palette.line, lineWidth: 1 });
      pen.fillRect(...pixels(view, die));
      pen.strokeRect(...pixels(view, die));
      if (layers !== 'clock') yield* paintGates(pen, view, palette, result, layers === 'both');
      // Over the logic, grey wires would be lost.
      const inked = { ...treePalette(palette), ...(layers === 'both' && { wire: palette.muted }) };
      const painting = layers === 'logic' ? undefined : tree.paint(pen, view, inked);
      while (painting && !painting.next().done) yield;
    },
  };
}
