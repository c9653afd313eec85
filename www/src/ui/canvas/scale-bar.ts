import { quantity } from '../format';
import type { Palette } from '../palette';
import { FONT } from '../styles';
import type { Pen } from './pen';
import { roundStep, type View } from './view';

/** Draws a bar of a round length in the bottom right corner. */
export function paintScaleBar(pen: Pen, view: View, palette: Palette, unit: string) {
  const length = roundStep(Math.min(110, view.width / 6) / view.scaleX);
  const [right, bottom] = [view.width - 16, view.height - 14];
  const left = right - length * view.scaleX;
  pen.globalAlpha = 0.85;
  pen.fillStyle = palette.stage;
  pen.fillRect(Math.min(left, right - 44) - 5, bottom - 22, Math.max(right - left, 44) + 10, 27);
  pen.globalAlpha = 1;
  pen.strokeStyle = pen.fillStyle = palette.muted;
  pen.lineWidth = 1;
  pen.setLineDash([]);
  pen.beginPath();
  pen.moveTo(left, bottom - 4);
  pen.lineTo(left, bottom);
  pen.lineTo(right, bottom);
  pen.lineTo(right, bottom - 4);
  pen.stroke();
  pen.font = `11px ${FONT}`;
  pen.textAlign = 'right';
  pen.textBaseline = 'bottom';
  pen.fillText(quantity(length, unit), right, bottom - 6);
}
