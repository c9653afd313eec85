/** Gate symbols, pointing right, within `radius` of their centre. */

import { circle, type Pen } from '../ui/canvas/pen';

/** Below this radius a gate is a plain square. */
export const SHAPED_PX = 4.5;
const GATES = /^(N?AND|X?N?OR|BUF|NOT)$/;
const INVERTING = new Set(['NAND', 'NOR', 'XNOR', 'NOT']);

export function traceSymbol(pen: Pen, kind: string, x: number, y: number, radius: number) {
  if (radius < SHAPED_PX) return pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  const [left, right, half] = [x - radius, x + radius * 0.8, radius * 0.85];
  if (['INPUT', 'ONE', 'ZERO'].includes(kind)) return circle(pen, x, y, Math.min(radius / 2, 5));
  // A flip-flop or a library's cell is a box.
  if (!GATES.test(kind)) return pen.rect(x - half * 0.7, y - half, 1.4 * half, 2 * half);
  pen.moveTo(left, y - half);
  if (kind.endsWith('AND')) {
    pen.lineTo(right - half, y - half);
    pen.arc(right - half, y, half, -Math.PI / 2, Math.PI / 2);
    pen.lineTo(left, y + half);
  } else if (kind.endsWith('OR')) {
    pen.bezierCurveTo(x, y - half, x + radius * 0.4, y - half * 0.7, right, y);
    pen.bezierCurveTo(x + radius * 0.4, y + half * 0.7, x, y + half, left, y + half);
    traceBack(pen, left, y, half, -1);
  } else {
    pen.lineTo(right, y);
    pen.lineTo(left, y + half);
  }
  pen.closePath();
  if (kind.startsWith('X')) {
    pen.moveTo(left - radius * 0.2, y + half);
    traceBack(pen, left - radius * 0.2, y, half, -1);
    pen.lineTo(left - radius * 0.38, y - half);
    traceBack(pen, left - radius * 0.38, y, half, 1);
    pen.closePath();
  }
  if (INVERTING.has(kind)) circle(pen, right + radius * 0.24, y, radius * 0.22);
}

/** The hollow back of an OR gate, drawn upwards (−1) or downwards (1). */
function traceBack(pen: Pen, x: number, y: number, half: number, way: number) {
  const [bulge, step] = [x + half * 0.5, way * half * 0.4];
  pen.bezierCurveTo(bulge, y - step, bulge, y + step, x, y + way * half);
}

export const DIAMOND = 'M5 0l5 5-5 5-5-5z';

export function traceDiamond(pen: Pen, x: number, y: number, radius: number) {
  pen.moveTo(x - radius, y);
  pen.lineTo(x, y - radius);
  pen.lineTo(x + radius, y);
  pen.lineTo(x, y + radius);
  pen.closePath();
}
