/** What lies below each node of a tree that is being built by hand. */

import { number } from '../../ui/format';
import type { Model } from '../model';

const MAX_NAMES = 3;

export class Summary {
  /** For each node: the arrivals at its first and its last sink. */
  private readonly firstPs: Float64Array;
  private readonly lastPs: Float64Array;
  /** For each node: its first few sinks. */
  private readonly sinks: number[][];

  constructor(private readonly model: Model) {
    const { order, parent } = model.scene;
    this.firstPs = Float64Array.from(model.sinkAt, (sink) => model.clockedPs[sink] ?? Infinity);
    this.lastPs = Float64Array.from(model.sinkAt, (sink) => model.clockedPs[sink] ?? -Infinity);
    this.sinks = Array.from(model.sinkAt, (sink) => (sink < 0 ? [] : [sink]));
    for (const node of order.slice(1).reverse()) {
      const above = parent[node]!;
      this.firstPs[above] = Math.min(this.firstPs[above]!, this.firstPs[node]!);
      this.lastPs[above] = Math.max(this.lastPs[above]!, this.lastPs[node]!);
      this.sinks[above] = [...this.sinks[above]!, ...this.sinks[node]!]
        .sort((a, b) => a - b)
        .slice(0, MAX_NAMES);
    }
  }

  name(node: number): string {
    const names = this.sinks[node]?.map((sink) => this.model.names[sink]) ?? [];
    const count = this.model.scene.sinksBelow[node] ?? 0;
    if (count < 2) return names[0] ?? 'no sink';
    return count > MAX_NAMES ? `{${names[0]} and ${count - 1} more}` : `{${names.join(', ')}}`;
  }

  /** From `from` to the sinks below `node`, midway between the first and the last. */
  delayPs(node: number, from = node): number {
    return (this.firstPs[node]! + this.lastPs[node]!) / 2 - this.model.scene.arrivalPs[from]!;
  }

  skewPs(node: number): number {
    return Math.max(this.lastPs[node]! - this.firstPs[node]!, 0);
  }
}

/** A time without the rounding error of a balanced merge. */
export function picoseconds(ps: number): string {
  return `${number(Math.abs(ps) < 0.005 ? 0 : ps)}\u00a0ps`;
}
