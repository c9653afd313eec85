/** Each clock's arrival on a time line, one row a vertex, earliest first. */

import type { Overlay } from '../ui/canvas';
import { circle, type Pen } from '../ui/canvas/pen';
import { roundStep, type Picture, type Point, type View } from '../ui/canvas/view';
import { number } from '../ui/format';
import type { Palette } from '../ui/palette';
import { FONT } from '../ui/styles';
import { arrivalOf, nameOf, roleColor, traceVertex, type ScheduleResult } from './model';

const LABELLED_ROW_PX = 12;

/** `order` lists the vertices by row. */
export function placesInTime(result: ScheduleResult, order: number[]): Point[] {
  const places: Point[] = [];
  for (const [row, vertex] of order.entries())
    places[vertex] = { x: arrivalOf(result, vertex), y: row };
  return places;
}

function paintAxis(pen: Pen, view: View, palette: Palette, periodNs: number, rows: number) {
  const [seen, step] = [view.visible(0), roundStep(130 / view.scaleX)];
  const [top, bottom] = [
    Math.max(view.y(-0.6), 60),
    Math.min(view.y(rows - 0.4), view.height - 40),
  ];
  const rule = (ns: number, color: string, text: string, textY: number) => {
    Object.assign(pen, { strokeStyle: color, lineWidth: 1 });
    pen.beginPath();
    pen.moveTo(view.x(ns), top);
    pen.lineTo(view.x(ns), bottom);
    pen.stroke();
    pen.fillText(text, view.x(ns), textY);
  };
  Object.assign(pen, {
    font: `11px ${FONT}`,
    textAlign: 'center',
    textBaseline: 'bottom',
    fillStyle: palette.muted,
  });
  for (let tick = Math.max(Math.ceil(seen.x0 / step), 0); tick * step <= seen.x1; tick++)
    rule(tick * step, palette.grid, `${number(tick * step, 4)}${tick ? '' : ' ns'}`, top - 2);
  Object.assign(pen, { font: `600 11px ${FONT}`, textAlign: 'right', fillStyle: palette.ink });
  pen.setLineDash([4, 3]);
  rule(periodNs, palette.ink, `Period, ${number(periodNs, 4)} ns  `, top + 16);
  pen.setLineDash([]);
}

export function timeLinePicture(result: ScheduleResult, places: Point[]): Picture {
  const periodNs = result.metrics.period_ns || 1;
  const critical = new Set(result.cycle.map(({ from }) => from));
  // A few rows keep a readable pitch instead of filling the stage.
  const spare = Math.max(8 - places.length, 0) / 2;
  return {
    bounds: {
      x0: -0.02 * periodNs,
      y0: -0.9 - spare - places.length * 0.02,
      x1: 1.03 * periodNs,
      y1: places.length - 0.4 + spare,
    },
    stretch: true,
    paint(pen, view, palette) {
      paintAxis(pen, view, palette, result.metrics.period_ns, places.length);
      const radius = Math.min(Math.max(view.scaleY * 0.3, 1), 6);
      Object.assign(pen, { font: `11px ${FONT}`, textBaseline: 'middle' });
      for (const [vertex, { x, y }] of places.entries()) {
        const [px, py, role] = [view.x(x), view.y(y), result.graph.roles[vertex]!];
        if (py < 60 || py > view.height) continue;
        const isCritical = critical.has(vertex);
        const thickness = Math.max(radius * 0.6, isCritical ? 1.5 : view.scaleY * 0.1);
        Object.assign(pen, {
          fillStyle: isCritical ? palette.lit : roleColor(palette, role),
          globalAlpha: isCritical ? 0.8 : 0.3,
        });
        pen.fillRect(view.x(0), py - thickness / 2, px - view.x(0), thickness);
        pen.globalAlpha = 1;
        pen.beginPath();
        traceVertex(pen, role, px, py, isCritical ? Math.max(radius, 3) : radius);
        pen.fill();
        if (view.scaleY < LABELLED_ROW_PX) continue;
        const onLeft = px > view.width - 90;
        Object.assign(pen, { fillStyle: palette.muted, textAlign: onLeft ? 'right' : 'left' });
        pen.fillText(
          nameOf(result, vertex),
          px + (onLeft ? -1 : 1) * (radius + 6),
          py - (onLeft ? 8 : 0),
        );
      }
    },
  };
}

export function lightInTime(places: Point[], vertex?: number): Overlay {
  return (pen, view, palette) => {
    const place = places[vertex ?? -1];
    if (!place) return;
    Object.assign(pen, { strokeStyle: palette.accent, lineWidth: 1.8 });
    pen.beginPath();
    circle(pen, view.x(place.x), view.y(place.y), 10);
    pen.stroke();
  };
}
