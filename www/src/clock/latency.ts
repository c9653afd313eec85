/** `<vt-latency>`: the tree on a time axis, with subtrees that fold. Fires `pick` with a sink's node. */

import { css, html, LitElement, type PropertyValues } from 'lit';
import { property, state } from 'lit/decorators.js';
import '../ui/canvas';
import type { Overlay, Spot } from '../ui/canvas';
import { circle, type Pen } from '../ui/canvas/pen';
import { roundStep, type Picture, type View } from '../ui/canvas/view';
import { count, number } from '../ui/format';
import { seriesColor, Theme, type Palette } from '../ui/palette';
import { element, emit, LINE, memo, swatch } from '../ui/parts';
import { FONT, shared } from '../ui/styles';
import { REACH_PX } from './editing';
import { nodeTip } from './inspect';
import { Subtrees } from './latency-layout';
import type { Model } from './model';
import { shading } from './shading';
import { cellLegend, symbolOf, trace } from './symbols';

/** The part of the width kept for the names at the right. */
const LABEL_SHARE = 0.14;
const ROWS_ON_UNFOLDING = 8;

@element('vt-latency')
export class Latency extends LitElement {
  static override styles = [
    shared,
    css`
      :host {
        display: grid;
        min-height: 0;
      }
    `,
  ];

  @property({ attribute: false }) model!: Model;
  @state() private folded: ReadonlySet<number> = new Set();
  @state() private hovered?: number;

  private readonly theme = new Theme(this);
  private readonly subtrees = memo((model: Model) => new Subtrees(model));
  private readonly drawing = memo(
    (tree: Subtrees, folded: ReadonlySet<number>) => new Drawing(tree, folded),
  );

  override willUpdate(changed: PropertyValues<this>) {
    if (!changed.has('model')) return;
    this.folded = new Set(this.subtrees(this.model).foldsBelow(this.model.result.network.source));
    this.hovered = undefined;
  }

  override render() {
    const {
      model,
      hovered,
      theme: { palette },
    } = this;
    const drawing = this.drawing(this.subtrees(model), this.folded);
    const place = hovered === undefined ? undefined : drawing.place(hovered);
    const overlay: Overlay = (pen, view) => {
      if (!place) return;
      Object.assign(pen, { strokeStyle: palette.lit, lineWidth: 2 });
      pen.beginPath();
      circle(pen, view.x(place.x), view.y(place.y), 7);
      pen.stroke();
    };
    return html`<vt-canvas
      label="Latency"
      style="--cursor: ${place ? 'pointer' : 'grab'}"
      .picture=${drawing}
      .overlay=${overlay}
      .tip=${place && { ...nodeTip(model, hovered!), ...place }}
      @hover=${({ detail }: CustomEvent<Spot | null>) => (this.hovered = detail ? drawing.nearest(detail) : undefined)}
      @tap=${({ detail }: CustomEvent<Spot>) => this.tap(drawing.nearest(detail))}
    >
      <span slot="tools" class="note">Pick a branch to fold or unfold it.</span>
      <div slot="legend" class="legend">
        ${swatch(palette.wire, 'Wire', LINE)}${swatch(seriesColor(palette, 1), 'In a cell', LINE)}
        ${cellLegend(model, palette)} ${swatch(seriesColor(palette, 0), 'Folded sinks')}
      </div>
    </vt-canvas>`;
  }

  private tap(node?: number) {
    if (node === undefined) return;
    const tree = this.subtrees(this.model);
    if (this.model.sinkAt[node]! >= 0) return emit(this, 'pick', node);
    const folded = new Set(this.folded);
    if (folded.delete(node))
      for (const below of tree.foldsBelow(node, ROWS_ON_UNFOLDING)) folded.add(below);
    else folded.add(node);
    this.folded = folded;
    this.hovered = undefined;
  }
}

class Drawing implements Picture {
  readonly stretch = true;
  readonly bounds;
  private readonly rowOf: Map<number, number>;

  constructor(
    private readonly tree: Subtrees,
    private readonly folded: ReadonlySet<number>,
  ) {
    const { rowOf, count: rows } = tree.rows(folded);
    const latestPs = tree.latestPs[tree.model.result.network.source] || 1;
    this.rowOf = rowOf;
    this.bounds = { x0: 0, x1: latestPs / (1 - LABEL_SHARE), y0: -1, y1: rows * 1.03 };
  }

  place(node: number) {
    const y = this.rowOf.get(node);
    return y === undefined ? undefined : { x: this.tree.model.scene.arrivalPs[node]!, y };
  }

  /** A folded subtree is hit anywhere along its row. */
  nearest({ x, y, view }: Spot): number | undefined {
    let [nearest, least]: [number | undefined, number] = [undefined, REACH_PX];
    for (const [node, row] of this.rowOf) {
      const late = x - this.tree.model.scene.arrivalPs[node]!;
      const distance = Math.hypot(
        (this.folded.has(node) ? Math.min(late, 0) : late) * view.scaleX,
        (y - row) * view.scaleY,
      );
      if (distance < least) [nearest, least] = [node, distance];
    }
    return nearest;
  }

  *paint(pen: Pen, view: View, palette: Palette) {
    paintTimeAxis(pen, view, palette);
    const { model } = this.tree;
    const shades = shading(model, 'arrival');
    const radius = Math.min(Math.max(view.scaleY * 0.3, 1.5), 4);
    Object.assign(pen, { font: `11px ${FONT}`, textAlign: 'left', textBaseline: 'middle' });
    let drawn = 0;
    for (const [node, row] of this.rowOf) {
      const [x, y] = [view.x(model.scene.arrivalPs[node]!), view.y(row)];
      this.paintBranch(pen, view, palette, node, radius);
      const sink = model.sinkAt[node]!;
      if (this.folded.has(node)) this.paintFold(pen, view, palette, node, radius);
      else if (sink >= 0) {
        pen.fillStyle = shades.color(shades.shadeOf(sink), palette);
        pen.beginPath();
        circle(pen, x, y, radius);
        pen.fill();
        pen.fillStyle = palette.muted;
        if (view.scaleY > 11) pen.fillText(model.names[sink]!, x + 8, y);
      }
      if (++drawn % 500 === 0) yield;
    }
  }

  private paintBranch(pen: Pen, view: View, palette: Palette, node: number, radius: number) {
    const { model } = this.tree;
    const [from, to] = [this.place(model.scene.parent[node]!), this.place(node)];
    if (!from || !to) return;
    const cell = model.drivers.get(node)?.[0];
    Object.assign(pen, {
      strokeStyle: cell ? seriesColor(palette, 1) : palette.wire,
      lineWidth: cell ? 2 : 1.2,
    });
    pen.beginPath();
    pen.moveTo(view.x(from.x), view.y(from.y));
    pen.lineTo(view.x(from.x), view.y(to.y));
    pen.lineTo(view.x(to.x), view.y(to.y));
    pen.stroke();
    if (!cell) return;
    pen.fillStyle = symbolOf(cell).color(palette);
    pen.beginPath();
    trace(pen, symbolOf(cell), view.x((from.x + to.x) / 2), view.y(to.y), radius + 1);
    pen.fill();
  }

  private paintFold(pen: Pen, view: View, palette: Palette, node: number, radius: number) {
    const { earliestPs, latestPs, sinks } = this.tree;
    const at = this.place(node)!;
    const [y, first, last] = [view.y(at.y), view.x(earliestPs[node]!), view.x(latestPs[node]!)];
    Object.assign(pen, { fillStyle: seriesColor(palette, 0), globalAlpha: 0.25 });
    pen.beginPath();
    pen.moveTo(view.x(at.x), y);
    pen.lineTo(first, y - radius);
    pen.lineTo(first, y + radius);
    pen.fill();
    pen.globalAlpha = 1;
    pen.fillRect(first, y - radius, Math.max(last - first, 2), 2 * radius);
    pen.fillStyle = palette.muted;
    if (view.scaleY > 11) pen.fillText(count(sinks[node]!, 'sink'), last + 8, y);
  }
}

function paintTimeAxis(pen: Pen, view: View, palette: Palette) {
  // No label may hang over the edge.
  const [{ x0 }, { x1 }] = [view.visible(0), view.visible(-24)];
  const [step, bottom] = [roundStep(160 / view.scaleX), view.height - 56];
  Object.assign(pen, { font: `11px ${FONT}`, textAlign: 'center', textBaseline: 'top' });
  for (let tick = Math.max(Math.ceil(x0 / step), 0); tick * step < x1; tick++) {
    pen.fillStyle = palette.grid;
    pen.fillRect(view.x(tick * step), 44, 1, bottom - 44);
    pen.fillStyle = palette.muted;
    pen.fillText(`${number(tick * step, 6)} ps`, view.x(tick * step), bottom + 4);
  }
}
