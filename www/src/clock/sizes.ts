/** How large things are drawn at the present zoom, in pixels. */

import type { View } from '../ui/canvas/view';
import type { Model } from './model';

/** A wire's weight is drawn in this many steps above the lightest. */
export const LEVELS = 8;
const LABELLED_PITCH_PX = 70;
/** So few sinks are named at any size, because lessons and steps speak of them. */
const FEW_SINKS = 16;

export function sinkRadius(model: Model, view: View): number {
  return Math.min(Math.max(0.62 * Math.sqrt(model.pitchUm * view.scaleX) - 0.5, 0.6), 6);
}

/** From 0 for the wire to one sink, to `LEVELS` for the trunk. */
export function levelAbove({ scene }: Model, node: number): number {
  return Math.round(LEVELS * scene.weight[node]!);
}

export function wireWidth(sinkRadiusPx: number, level: number): number {
  // Lines of up to one pixel paint ten times faster, and half of all wires are the thinnest.
  const thinnest = Math.min(Math.max(sinkRadiusPx / 3.5, 0.45), sinkRadiusPx < 5 ? 1 : 1.6);
  return thinnest + ((2.4 + 0.1 * sinkRadiusPx) * level) / LEVELS;
}

/** Whether there is room for names, and for a gap where two wires cross. */
export function isRoomy(model: Model, view: View): boolean {
  return model.sinks <= FEW_SINKS || model.pitchUm * view.scaleX > LABELLED_PITCH_PX;
}
