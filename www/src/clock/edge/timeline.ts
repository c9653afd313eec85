/** When the clock edge reaches each part of a network. */

import { extent, WireUse, type Model } from '../model';

/** How many of the sorted `values` are at most `limit`. */
export function countUpTo(values: ArrayLike<number>, limit: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle]! <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Things in the order in which the edge has passed them, with those times. */
interface Queue {
  items: number[];
  timesPs: number[];
}

function queue(items: Iterable<number>, timePs: (item: number) => number): Queue {
  const sorted = [...items].sort((a, b) => timePs(a) - timePs(b));
  return { items: sorted, timesPs: sorted.map(timePs) };
}

const timelines = new WeakMap<Model, Timeline>();

export class Timeline {
  readonly wires: Queue;
  readonly sinks: Queue;
  /** By the node that each drives. */
  readonly cells: Queue;
  readonly firstSinkPs: number;
  readonly endPs: number;
  /** Times, and how far through the playback each comes. Both rise. */
  private readonly marksPs: number[];
  private readonly markShares: number[];

  static of(model: Model): Timeline {
    const timeline = timelines.get(model) ?? new Timeline(model);
    timelines.set(model, timeline);
    return timeline;
  }

  private constructor(model: Model) {
    const { arrivalPs, wireFrom, wireTo, wireUse } = model.scene;
    this.wires = queue(
      [...wireUse.keys()].filter((wire) => wireUse[wire] !== WireUse.unjoined),
      (wire) => Math.max(arrivalPs[wireFrom[wire]!]!, arrivalPs[wireTo[wire]!]!),
    );
    this.sinks = queue(model.names.keys(), (sink) => model.clockedPs[sink]!);
    this.cells = queue(model.drivers.keys(), (node) => arrivalPs[node]!);
    const [firstPs, lastPs] = extent(model.clockedPs);
    [this.firstSinkPs, this.endPs] = [firstPs, Math.max(lastPs, 1e-6)];
    // In real time the trunk takes nearly all of it and the leaves flash by. So half of the playback
    // goes by time, and half by the number of wires reached; the root of that number, as it doubles
    // with each level.
    const during = this.wires.timesPs.filter((ps) => ps > 0 && ps < this.endPs);
    this.marksPs = [0, ...new Set(during), this.endPs];
    this.markShares = this.marksPs.map(
      (ps, index, { length }) => (ps / this.endPs + Math.sqrt(index / (length - 1))) / 2,
    );
  }

  /** The time at a share of the playback. */
  timeAt(share: number): number {
    const { marksPs, markShares } = this;
    const next = countUpTo(markShares, share);
    if (next >= marksPs.length) return this.endPs;
    const part = (share - markShares[next - 1]!) / (markShares[next]! - markShares[next - 1]!);
    return marksPs[next - 1]! + part * (marksPs[next]! - marksPs[next - 1]!);
  }
}

/** How far the edge has been played. The picture, its scrubber and the histogram share one. Fires `change`. */
export class Playhead extends EventTarget {
  /** From 0 to 1. There is none while the edge is not shown. */
  share?: number;

  moveTo(share: number | undefined) {
    if (share === this.share) return;
    this.share = share;
    this.dispatchEvent(new Event('change'));
  }
}
