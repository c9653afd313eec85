/** A clock result, with the look-ups that the views share. */

import type { ClockResult, Rect, Run, Scene } from '../core/types';
import type { Box, Point } from '../ui/canvas/view';

export type ClockRun = Run<ClockResult>;
export type Cell = ClockResult['network']['buffers'][number];

export function boxOf({ min, max }: Rect): Box {
  return { x0: min.x_um, y0: min.y_um, x1: max.x_um, y1: max.y_um };
}

export function extent(values: Iterable<number>): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return least <= most ? [least, most] : [0, 0];
}

export function union(a: Box, b: Box): Box {
  return {
    x0: Math.min(a.x0, b.x0),
    y0: Math.min(a.y0, b.y0),
    x1: Math.max(a.x1, b.x1),
    y1: Math.max(a.y1, b.y1),
  };
}

/** Settings that give the same network and timing without the Monte Carlo samples. */
export function unsampled({ job, outcome }: ClockRun) {
  return job.set.samples || outcome.variation ? { samples: 0, timing: 'transient' } : {};
}

const models = new WeakMap<Scene, Model>();

export class Model {
  readonly sinks: number;
  readonly names: string[];
  /** For each sink: its arrival after the earliest one's, with its own delay counted. */
  readonly latenessPs: Float64Array;
  readonly slewPs: Float64Array;
  /** For each node: its sink, or −1. */
  readonly sinkAt: Int32Array;
  /** The cells that drive a node, several if they stand in parallel. */
  readonly drivers = new Map<number, Cell[]>();
  /** For each node: how many sinks lie below it, and the clock gate above it or −1. */
  readonly sinksBelow: Int32Array;
  readonly gateAbove: Int32Array;
  readonly bounds: Box;
  /** The usual distance between neighbouring sinks. */
  readonly pitchUm: number;

  static of({ scene, outcome }: Pick<ClockRun, 'scene'> & { outcome: ClockResult }): Model {
    if (!scene) throw new Error('a clock result came without its network');
    const model = models.get(scene) ?? new Model(scene, outcome);
    models.set(scene, model);
    return model;
  }

  private constructor(
    readonly scene: Scene,
    readonly result: ClockResult,
  ) {
    const { sinkNode, arrivalPs, slewPs, sinkDelayPs } = scene;
    this.sinks = sinkNode.length;
    this.names = scene.sinkNames.split('\n');
    const arrivals = sinkDelayPs.map((delayPs, sink) => arrivalPs[sinkNode[sink]!]! + delayPs);
    const [earliestPs] = extent(arrivals);
    this.latenessPs = arrivals.map((arrival) => arrival - earliestPs);
    this.slewPs = arrivals.map((_, sink) => slewPs[sinkNode[sink]!]!);
    this.sinkAt = new Int32Array(scene.x.length).fill(-1);
    sinkNode.forEach((node, sink) => (this.sinkAt[node] = sink));
    for (const cell of result.network.buffers)
      this.drivers.set(cell.to, [...(this.drivers.get(cell.to) ?? []), cell]);
    this.sinksBelow = this.sinkAt.map((sink) => Number(sink >= 0));
    for (const node of scene.order.slice(1).reverse())
      this.sinksBelow[scene.parent[node]!]! += this.sinksBelow[node]!;
    this.gateAbove = new Int32Array(scene.x.length);
    for (const node of scene.order)
      this.gateAbove[node] =
        this.drivers.get(node)?.[0]?.gate ?? this.gateAbove[scene.parent[node]!] ?? -1;
    const [[x0, x1], [y0, y1]] = [extent(scene.x), extent(scene.y)];
    const { blockages, die } = result.design;
    this.bounds = [...blockages, ...(die ? [die] : [])]
      .map(boxOf)
      .reduce(union, { x0, y0, x1, y1 });
    // Where sinks crowd into banks, their last wires say more about the spacing than the area does.
    const lastWires = sinkDelayPs
      .map((_, sink) => scene.wireUm[scene.parentWire[sinkNode[sink]!]!] ?? 0)
      .sort();
    const evenUm = Math.max(x1 - x0, y1 - y0) / Math.sqrt(this.sinks) || 1;
    this.pitchUm = Math.min(evenUm, Math.max(3 * lastWires[this.sinks >> 1]!, evenUm / 2.2));
  }

  get arrivalName(): string {
    return this.scene.falling ? 'Falling arrival' : 'Arrival';
  }

  place(node: number): Point {
    return { x: this.scene.x[node]!, y: this.scene.y[node]! };
  }

  nameAt(node: number): string | undefined {
    return this.names[this.sinkAt[node] ?? -1];
  }

  nodeNamed(name: string | undefined): number | undefined {
    return name === undefined ? undefined : this.scene.sinkNode[this.names.indexOf(name)];
  }

  /** The node and all those between it and the source. */
  *pathFrom(node: number): Generator<number> {
    for (let at = node; at >= 0; at = this.scene.parent[at]!) yield at;
  }

  /** The node nearest a point and within reach of it. Sinks, then cells, win near ties. */
  nearest(to: Point, reachUm: number, sinksOnly = false): number | undefined {
    const { x, y } = this.scene;
    let [nearest, least]: [number | undefined, number] = [undefined, Infinity];
    for (let node = 0; node < x.length; node++) {
      const [dx, dy] = [Math.abs(x[node]! - to.x), Math.abs(y[node]! - to.y)];
      const isSink = this.sinkAt[node]! >= 0;
      if (dx > reachUm || dy > reachUm || (sinksOnly && !isSink)) continue;
      const distance =
        Math.hypot(dx, dy) + reachUm * (isSink ? 0 : this.drivers.has(node) ? 0.1 : 0.5);
      if (distance < least) [nearest, least] = [node, distance];
    }
    return nearest;
  }

  sinksUnder(top: number): number[] {
    const under = new Uint8Array(this.sinkAt.length);
    for (const node of this.scene.order)
      under[node] = node === top ? 1 : (under[this.scene.parent[node]!] ?? 0);
    return this.sinksWhere((sink) => under[this.scene.sinkNode[sink]!] === 1);
  }

  sinksWhere(test: (sink: number) => boolean): number[] {
    return [...this.names.keys()].filter(test);
  }
}
