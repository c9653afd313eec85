/** Rows for the latency view: one for each sink in view, and one for each folded subtree. */

import type { Model } from './model';

/** As many rows as stay legible; a larger tree starts folded down to this. */
const LEGIBLE_ROWS = 48;

export class Subtrees {
  readonly sinks: Int32Array;
  readonly earliestPs: Float64Array;
  readonly latestPs: Float64Array;
  /** Children that lead to a sink, as linked lists. */
  private readonly firstChild: Int32Array;
  private readonly nextSibling: Int32Array;

  constructor(readonly model: Model) {
    const { order, parent, arrivalPs } = model.scene;
    this.sinks = model.scene.sinksBelow;
    this.earliestPs = arrivalPs.map((ps, node) => (model.sinkAt[node]! >= 0 ? ps : Infinity));
    this.latestPs = arrivalPs.map((ps, node) => (model.sinkAt[node]! >= 0 ? ps : -Infinity));
    this.firstChild = parent.map(() => -1);
    this.nextSibling = parent.map(() => -1);
    for (const node of order.toReversed()) {
      const above = parent[node]!;
      if (above < 0 || !this.sinks[node]) continue;

      this.earliestPs[above] = Math.min(this.earliestPs[above]!, this.earliestPs[node]!);
      this.latestPs[above] = Math.max(this.latestPs[above]!, this.latestPs[node]!);
      this.nextSibling[node] = this.firstChild[above]!;
      this.firstChild[above] = node;
    }
  }

  children(node: number): number[] {
    const children = [];
    for (let child = this.firstChild[node]!; child >= 0; child = this.nextSibling[child]!)
      children.push(child);
    return children;
  }

  /** The subtrees to fold below `root`, opening the largest first while the rows stay legible. */
  foldsBelow(root: number, rows = LEGIBLE_ROWS): number[] {
    const frontier = [root];
    while (frontier.length < rows) {
      frontier.sort((a, b) => this.sinks[a]! - this.sinks[b]!);
      const largest = frontier.findLastIndex((node) => this.firstChild[node]! >= 0);
      if (largest < 0) break;
      for (const child of this.children(frontier.splice(largest, 1)[0]!)) frontier.push(child);
    }
    return frontier.filter((node) => this.sinks[node]! > 1);
  }

  /** The row of each node in view; a branch stands midway between its children. */
  rows(folded: ReadonlySet<number>): { rowOf: Map<number, number>; count: number } {
    const rowOf = new Map<number, number>();
    const [pending, branches] = [[this.model.result.network.source], [] as number[]];
    let count = 0;
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      const children = folded.has(node) ? [] : this.children(node);
      if (children.length === 0) rowOf.set(node, count++);
      else branches.push(node);
      for (const child of children.reverse()) pending.push(child);
    }
    for (const node of branches.reverse()) {
      const children = this.children(node);
      rowOf.set(node, (rowOf.get(children[0]!)! + rowOf.get(children.at(-1)!)!) / 2);
    }
    return { rowOf, count };
  }
}
