/** A clock result, with the look-ups that the views share. */

import type { ClockResult, Rect, Run, Scene } from '../core/types';
import type { Box, Point } from '../ui/canvas/view';

export type ClockRun = Run<ClockResult>;
export type Cell = ClockResult['network']['buffers'][number];

/** What a scene's `wireUse` holds. An unjoined wire only ties an unfinished tree's roots to a source. */
export const WireUse = { tree: 0, mesh: 1, stub: 2, unjoined: 3 } as const;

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

function withStraightWires(scene: Scene): Scene {
  const { x, y, wireFrom, wireTo, wireUse, snakeWire } = scene;
  const [routeStart, routeX, routeY] = [[0], [] as number[], [] as number[]];
  wireTo.forEach((to, wire) => {
    const [from, start, end] = [
      wireFrom[wire]!,
      scene.routeStart[wire],
      scene.routeStart[wire + 1],
    ];
    const straight = wireUse[wire] === WireUse.tree;
    routeX.push(...(straight ? [x[from]!, x[to]!] : scene.routeX.subarray(start, end)));
    routeY.push(...(straight ? [y[from]!, y[to]!] : scene.routeY.subarray(start, end)));
    routeStart.push(routeX.length);
  });
  return {
    ...scene,
    routeStart: Int32Array.from(routeStart),
    routeX: Float64Array.from(routeX),
    routeY: Float64Array.from(routeY),
    // A straight wire has no turns, so all of it stands for them.
    snakeFirst: snakeWire.map(() => 0),
    snakeLast: snakeWire.map(() => 1),
    turnUm: Infinity,
  };
}

export class Model {
  readonly sinks: number;
  readonly names: string[];
  /** For each sink: its arrival, with its own delay counted. */
  readonly clockedPs: Float64Array;
  /** How much later that is than at the first sink of its tree. */
  readonly latenessPs: Float64Array;
  /** Whether it is a forest, built by hand and not yet joined. Its source is then no real node. */
  readonly unfinished: boolean;
  readonly isMesh: boolean;
  /** For each node: the root of its tree. */
  readonly rootOf: Int32Array;
  readonly slewPs: Float64Array;
  /** For each node: its sink, or −1. */
  readonly sinkAt: Int32Array;
  /** The cells that drive a node, several if they stand in parallel. */
  readonly drivers = new Map<number, Cell[]>();
  /** For each node: the clock gate above it, or −1. */
  readonly gateAbove: Int32Array;
  readonly bounds: Box;
  /** The usual distance between neighbouring sinks. */
  readonly pitchUm: number;

  private straight?: Model;

  static of({ scene, outcome }: Pick<ClockRun, 'scene'> & { outcome: ClockResult }): Model {
    if (!scene) throw new Error('a clock result came without its network');
    const model = models.get(scene) ?? new Model(scene, outcome);
    models.set(scene, model);
    return model;
  }

  private constructor(
    readonly scene: Scene,
    readonly result: ClockResult,
    bounds?: Box,
  ) {
    const { sinkNode, arrivalPs, slewPs, sinkDelayPs } = scene;
    this.sinks = sinkNode.length;
    this.names = scene.sinkNames.split('\n');
    const arrivals = sinkDelayPs.map((delayPs, sink) => arrivalPs[sinkNode[sink]!]! + delayPs);
    this.clockedPs = arrivals;
    this.unfinished = scene.wireUse.includes(WireUse.unjoined);
    this.isMesh = scene.wireUse.includes(WireUse.mesh);
    this.rootOf = new Int32Array(scene.x.length);
    for (const node of scene.order) {
      const above = scene.parent[node]!;
      const isRoot = above < 0 || (this.unfinished && above === result.network.source);
      this.rootOf[node] = isRoot ? node : this.rootOf[above]!;
    }
    const firstPs = new Float64Array(scene.x.length).fill(Infinity);
    const rootOfSink = (sink: number) => this.rootOf[sinkNode[sink]!]!;
    arrivals.forEach(
      (ps, sink) => (firstPs[rootOfSink(sink)] = Math.min(firstPs[rootOfSink(sink)]!, ps)),
    );
    this.latenessPs = arrivals.map((ps, sink) => ps - firstPs[rootOfSink(sink)]!);
    this.slewPs = arrivals.map((_, sink) => slewPs[sinkNode[sink]!]!);
    this.sinkAt = new Int32Array(scene.x.length).fill(-1);
    sinkNode.forEach((node, sink) => (this.sinkAt[node] = sink));
    for (const cell of result.network.buffers)
      this.drivers.set(cell.to, [...(this.drivers.get(cell.to) ?? []), cell]);
    this.gateAbove = new Int32Array(scene.x.length);
    for (const node of scene.order)
      this.gateAbove[node] =
        this.drivers.get(node)?.[0]?.gate ?? this.gateAbove[scene.parent[node]!] ?? -1;
    // The routes pass through every node that has a wire, and snakes may reach beyond those.
    const [[x0, x1], [y0, y1]] = [extent(scene.routeX), extent(scene.routeY)];
    const { blockages, die } = result.design;
    this.bounds =
      bounds ?? [...blockages, ...(die ? [die] : [])].map(boxOf).reduce(union, { x0, y0, x1, y1 });
    // Where sinks crowd into banks, their last wires say more about the spacing than the area does.
    const lastWires = sinkDelayPs
      .map((_, sink) => scene.wireUm[scene.parentWire[sinkNode[sink]!]!] ?? 0)
      .sort();
    const evenUm = Math.max(x1 - x0, y1 - y0) / Math.sqrt(this.sinks) || 1;
    this.pitchUm = this.unfinished
      ? evenUm
      : Math.min(evenUm, Math.max(3 * lastWires[this.sinks >> 1]!, evenUm / 2.2));
  }

  /** The same network with each wire of the tree drawn straight from end to end. */
  get straightened(): Model {
    return (this.straight ??= new Model(withStraightWires(this.scene), this.result, this.bounds));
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
      if (this.unfinished && node === this.result.network.source) continue;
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
