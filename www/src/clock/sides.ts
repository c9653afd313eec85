/** The two sides of a merge are A and B, in the same colours wherever they are shown. */

import { circle, type Pen } from '../ui/canvas/pen';
import type { Point, View } from '../ui/canvas/view';
import { seriesColor, type Palette } from '../ui/palette';
import { FONT } from '../ui/styles';

export function sideColor(palette: Palette, side: number): string {
  return seriesColor(palette, side === 0 ? 0 : 2);
}

/** Marks a side's root with its letter. */
export function paintLetter(pen: Pen, view: View, palette: Palette, at: Point, side: number) {
  const [x, y] = [view.x(at.x), view.y(at.y)];
  pen.fillStyle = sideColor(palette, side);
  pen.beginPath();
  circle(pen, x, y, 7.5);
  pen.fill();
  Object.assign(pen, { font: `700 10px ${FONT}`, textAlign: 'center', textBaseline: 'middle' });
  pen.fillStyle = palette.panel;
  pen.fillText('AB'[side]!, x, y + 0.5);
}
