/** Points, merging segments and merging regions, and the diamonds that grow round them. */

import type { Point as CorePoint } from '../../../generated/types/Point';
import type { Point } from '../../ui/canvas/view';

export function pointOf({ x_um, y_um }: CorePoint): Point {
  return { x: x_um, y: y_um };
}

/** Anticlockwise. Every side of such a region faces one of these ways. */
const WAYS = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
] as const;

export class Region {
  /** How far it extends along each way. */
  private readonly extents: number[];

  constructor(private readonly corners: readonly CorePoint[]) {
    this.extents = WAYS.map(([x, y]) =>
      Math.max(...corners.map((at) => x * at.x_um + y * at.y_um)),
    );
  }

  get centre(): Point {
    const [right = 0, , top = 0, , left = 0, , bottom = 0] = this.extents;
    return { x: (right - left) / 2, y: (top - bottom) / 2 };
  }

  get isPoint(): boolean {
    return this.corners.every((at) => manhattan(pointOf(at), this.centre) < 1e-6);
  }

  /** The Manhattan distance to a point. */
  distanceTo({ x, y }: Point): number {
    return Math.max(0, ...WAYS.map(([dx, dy], way) => dx * x + dy * y - this.extents[way]!));
  }

  /** The corners of all that lies within `reachUm` of it. */
  outline(reachUm = 0): Point[] {
    return WAYS.map(([ax, ay], way) => {
      const [bx, by] = WAYS[(way + 1) % 8]!;
      const [a, b] = [this.extents[way]! + reachUm, this.extents[(way + 1) % 8]! + reachUm];
      return { x: a * by - b * ay, y: b * ax - a * bx };
    });
  }
}

export function manhattan(a: Point, b: Point): number {
  return Math.abs(a.x - b.x) + Math.abs(a.y - b.y);
}

/** The point `um` along the wire that leaves `from` along x and then turns along y to reach `to`. */
export function alongWire(from: Point, to: Point, um: number): Point {
  const step = (start: number, end: number, most: number) =>
    start + Math.sign(end - start) * Math.min(Math.max(most, 0), Math.abs(end - start));
  return { x: step(from.x, to.x, um), y: step(from.y, to.y, um - Math.abs(to.x - from.x)) };
}
