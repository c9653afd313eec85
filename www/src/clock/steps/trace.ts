/** Questions about a method's steps, which the picture and the working share. */

import type { ClockStep } from '../../../generated/types/ClockStep';
import type { Point } from '../../ui/canvas/view';
import { alongWire, manhattan, pointOf, Region } from './region';

export type { ClockStep };

/** A student's guess at a tapping point. */
export interface Guess {
  at: Point;
  /** The wire that it would take to each side. */
  lengthsUm: [number, number];
  /** How far it is from the nearest right answer. */
  offUm: number;
}

export function isMerge(
  step?: ClockStep,
): step is ClockStep & { sides: NonNullable<ClockStep['sides']> } {
  return step?.sides != null && (step.action === 'merge' || step.action === 'snake');
}

/** Where a merge lets its tapping point go. */
export function outcomeOf({ shapes }: ClockStep): Region | undefined {
  const shape =
    shapes.find(({ kind }) => kind === 'segment' || kind === 'region') ??
    shapes.find(({ kind }) => kind === 'point');
  return shape && new Region(shape.points);
}

export function guessAt(step: ClockStep, at: Point): Guess | undefined {
  if (!isMerge(step)) return undefined;
  const [toA = 0, toB = 0] = step.sides.map(({ region }) => new Region(region).distanceTo(at));
  return { at, lengthsUm: [toA, toB], offUm: outcomeOf(step)?.distanceTo(at) ?? 0 };
}

/** The nearest points of a merge's two sides. */
export function endsOf(step: ClockStep): [Point, Point] | undefined {
  const pairs = step.shapes.filter(({ kind }) => kind === 'pair');
  const [a, b] =
    pairs.length === 1
      ? pairs[0]!.points.map(pointOf)
      : (step.sides?.map(({ region }) => new Region(region).centre) ?? []);
  return a && b && [a, b];
}

/** The guess that the tapping point is `toAUm` along the way from A to B. */
export function guessAlong(step: ClockStep, toAUm: number): Guess | undefined {
  const ends = endsOf(step);
  if (!isMerge(step) || !ends) return undefined;
  const [[a, b], spanUm] = [ends, manhattan(...ends)];
  const at = alongWire(a, b, toAUm);
  const offUm = step.equation
    ? Math.abs(toAUm - step.sides[0].length_um)
    : (outcomeOf(step)?.distanceTo(at) ?? 0);
  return { at, lengthsUm: [toAUm, Math.max(spanUm - toAUm, 0)], offUm };
}

/** The Elmore delay from a tapping point to the sinks of one side, through `lengthUm` of wire. */
export function delayPs({ sides, equation }: ClockStep, side: 0 | 1, lengthUm: number): number {
  if (!sides || !equation) return NaN;
  const { delay_ps, load_ff } = sides[side];
  return (
    delay_ps +
    1e-3 * equation.ohm_per_um * lengthUm * ((equation.ff_per_um * lengthUm) / 2 + load_ff)
  );
}
