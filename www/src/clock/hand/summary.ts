/** What lies below each node of a tree that is being built by hand. */

import { number } from '../../ui/format';
import type { Model } from '../model';

const MAX_NAMES = 3;
/** A merge this close counts as balanced: a length worked out to four digits gets within it. */
export const BALANCED_PS = 0.05;

export class Summary {
  /** For each node: the arrivals at its first and its last sink. */
  private readonly firstPs: Float64Array;
  private readonly lastPs: Float64Array;

  constructor(private readonly model: Model) {
    const { order, parent } = model.scene;
    this.firstPs = Float64Array.from(model.sinkAt, (sink) => model.clockedPs[sink] ?? Infinity);
    this.lastPs = Float64Array.from(model.sinkAt, (sink) => model.clockedPs[sink] ?? -Infinity);
    for (const node of order.slice(1).reverse()) {
      const above = parent[node]!;
      this.firstPs[above] = Math.min(this.firstPs[above]!, this.firstPs[node]!);
      this.lastPs[above] = Math.max(this.lastPs[above]!, this.lastPs[node]!);
    }
  }

  name(node: number): string {
    const sinks = this.model.sinksUnder(node).slice(0, MAX_NAMES);
    const names = sinks.map((sink) => this.model.names[sink]);
    const count = this.model.scene.sinksBelow[node] ?? 0;
    if (count < 2) return names[0] ?? 'no sink';
    return count > MAX_NAMES ? `{${names[0]} and ${count - 1} more}` : `{${names.join(', ')}}`;
  }

  /** From `from` to the sinks below `node`, midway between the first and the last. */
  delayPs(node: number, from = node): number {
    return (this.firstPs[node]! + this.lastPs[node]!) / 2 - this.model.scene.arrivalPs[from]!;
  }

  /** How much later a merge's first side is than its second. */
  lagPs([a, b, ...more]: number[]): number {
    if (a === undefined || b === undefined || more.length > 0) return 0;
    const middlePs = (node: number) => (this.firstPs[node]! + this.lastPs[node]!) / 2;
    return middlePs(a) - middlePs(b) || 0;
  }

  skewPs(node: number): number {
    return Math.max(this.lastPs[node]! - this.firstPs[node]!, 0);
  }
}

/** To a hundredth of a ps, so that two nearly equal delays still differ. */
export function picoseconds(ps: number): string {
  return `${number(Math.round(100 * ps) / 100, 6)}\u00a0ps`;
}
