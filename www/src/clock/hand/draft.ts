/** A tree that is being built by hand. Each edit gives a new draft. */

import type { Balance } from '../../../generated/types/Balance';
import type { JobFile } from '../../core/types';
import type { Point } from '../../ui/canvas/view';
import type { Model } from '../model';
import { manhattan } from '../steps/region';

interface DraftCell {
  cell: string;
  /** Left out where it is the clock's own, so that the cell follows that. */
  supply_v?: number;
  gate?: number;
}

export interface DraftNode extends Point {
  sink?: string;
  /** −1 for the root of a subtree. */
  parent: number;
  /** The wire from its parent: how much longer it is than their distance, and its type. */
  snakeUm: number;
  kind: number;
  /** If there are any, these join it to its parent in place of a wire, and the two are in one place. */
  cells: DraftCell[];
}

const PLAIN = { parent: -1, snakeUm: 0, kind: 0, cells: [] };

export class Draft {
  private childLists?: number[][];

  private constructor(readonly nodes: readonly DraftNode[]) {}

  /** The nodes keep their numbers, in the draft and in the result of timing it. */
  static of(model: Model): Draft {
    const { parent, parentWire, wireUm, wireKind, x } = model.scene;
    const { clock_v } = model.result.operating;
    // An unfinished tree's last node is the source that timing it needs.
    const count = x.length - Number(model.unfinished);
    return new Draft(
      Array.from({ length: count }, (_, node): DraftNode => {
        const [at, above, wire] = [model.place(node), parent[node]!, parentWire[node]!];
        const own = { ...at, ...PLAIN, sink: model.nameAt(node) };
        if (above < 0 || above >= count) return own;
        const cells = (model.drivers.get(node) ?? []).map(({ cell, supply_v, gate }) => ({
          cell,
          supply_v: supply_v === clock_v ? undefined : supply_v,
          gate: gate ?? undefined,
        }));
        const snakeUm = wire < 0 ? 0 : wireUm[wire]! - manhattan(at, model.place(above));
        return {
          ...own,
          parent: above,
          snakeUm: snakeUm > 1e-6 ? snakeUm : 0,
          kind: wireKind[wire] ?? 0,
          cells,
        };
      }),
    );
  }

  get roots(): number[] {
    return [...this.nodes.keys()].filter((node) => this.nodes[node]!.parent < 0);
  }

  children(node: number): number[] {
    if (!this.childLists) {
      const lists = (this.childLists = this.nodes.map((): number[] => []));
      this.nodes.forEach(({ parent }, child) => lists[parent]?.push(child));
    }
    return this.childLists[node] ?? [];
  }

  /** A buffer has two nodes in one place. The user picks it as one, which is its output. */
  output(node: number): number {
    const [only, ...others] = this.children(node);
    const isInput = only !== undefined && others.length === 0 && this.nodes[only]!.cells.length > 0;
    return isInput && !this.nodes[node]!.cells.length ? only : node;
  }

  /** The node at which the wire from above ends: the node itself, or the input of its cells. */
  input(node: number): number {
    while (this.nodes[node]!.cells.length > 0) node = this.nodes[node]!.parent;
    return node;
  }

  isRoot(node: number): boolean {
    return this.nodes[this.input(node)]!.parent < 0;
  }

  wireUm(node: number): number {
    const own = this.nodes[node]!;
    return own.parent < 0 ? 0 : manhattan(own, this.nodes[own.parent]!) + own.snakeUm;
  }

  /** Hangs two roots from a new tapping point halfway between them. That is the last node. */
  joined(a: number, b: number): Draft {
    const ends = [this.input(a), this.input(b)] as const;
    const middle = halfway(this.nodes[ends[0]]!, this.nodes[ends[1]]!);
    return this.changed(
      ends.map((end) => [end, { parent: this.nodes.length }]),
      [{ ...middle, ...PLAIN }],
    );
  }

  moved(node: number, { x, y }: Point): Draft {
    const together = [this.input(node)];
    for (const member of together)
      together.push(
        ...this.children(member).filter((child) => this.nodes[child]!.cells.length > 0),
      );
    if (together.some((member) => this.nodes[member]!.sink !== undefined)) return this;
    return this.changed(together.map((member) => [member, { x, y }]));
  }

  snaked(node: number, snakeUm: number): Draft {
    return this.changed([[this.input(node), { snakeUm: Math.max(snakeUm, 0) }]]);
  }

  balanced(node: number, { at, children, lengths_um }: Balance): Draft {
    const moved = this.moved(node, { x: rounded(at.x_um), y: rounded(at.y_um) });
    return moved.changed(
      children.map((child, side) => {
        const snakeUm = lengths_um[side]! - manhattan(moved.nodes[node]!, moved.nodes[child]!);
        return [child, { snakeUm: snakeUm > 0.005 ? rounded(snakeUm) : 0 }];
      }),
    );
  }

  /** Puts a buffer halfway along the wire above a node, or on a root. Its output is the last node. */
  buffered(node: number, cell: string): Draft {
    const [below, input] = [this.input(node), this.nodes.length];
    const { parent, snakeUm, kind } = this.nodes[below]!;
    const at = halfway(this.nodes[below]!, this.nodes[parent] ?? this.nodes[below]!);
    return this.changed(
      [[below, { parent: input + 1, snakeUm: 0 }]],
      [
        { ...at, ...PLAIN, parent, snakeUm, kind },
        { ...at, ...PLAIN, parent: input, cells: [{ cell }] },
      ],
    );
  }

  resized(node: number, cell: string): Draft {
    return this.changed([
      [node, { cells: this.nodes[node]!.cells.map((each) => ({ ...each, cell })) }],
    ]);
  }

  /** Without the cells that drive a node. The nodes are numbered anew. */
  unbuffered(node: number): Draft {
    return this.changed([[node, { cells: [] }]]).pruned([node, this.nodes[node]!.parent]);
  }

  /** Frees the subtrees below a node. The nodes are numbered anew. */
  takenApart(node: number): Draft {
    const above = [];
    for (let at = node; at >= 0; at = this.nodes[at]!.parent) above.push(at);
    return this.changed(this.children(node).map((child) => [child, PLAIN])).pruned(above);
  }

  get file(): JobFile {
    const { nodes, roots } = this;
    const linked = [...nodes.entries()].filter(([, { parent }]) => parent >= 0);
    const wire = ([to, { parent, snakeUm, kind }]: [number, DraftNode]) => ({
      from: parent,
      to,
      length_um: snakeUm > 0 ? this.wireUm(to) : undefined,
      kind: kind || undefined,
    });
    const tree = {
      format: 'voltree-tree',
      version: 1,
      source: roots.length === 1 ? roots[0] : null,
      nodes: nodes.map(({ x, y, sink }) => ({ x_um: x, y_um: y, sink })),
      wires: linked.filter(([, { cells }]) => cells.length === 0).map(wire),
      buffers: linked.flatMap(([to, { parent, cells }]) =>
        cells.map((cell) => ({ from: parent, to, ...cell })),
      ),
    };
    return { name: 'your-tree.json', text: JSON.stringify(tree) };
  }

  private changed(changes: [number, Partial<DraftNode>][], added: DraftNode[] = []): Draft {
    const nodes = [...this.nodes, ...added];
    for (const [node, change] of changes) nodes[node] = { ...nodes[node]!, ...change };
    return new Draft(nodes);
  }

  /** Drops each of `suspects`, lowest first, that now leads to nothing or only passes a wire on. */
  private pruned(suspects: number[]): Draft {
    const nodes = [...this.nodes];
    const dropped = new Set<number>();
    for (const node of suspects) {
      const { sink, cells, parent, snakeUm } = nodes[node]!;
      const children = [...nodes.keys()].filter(
        (child) => nodes[child]!.parent === node && !dropped.has(child),
      );
      const [only] = children;
      if (sink !== undefined || children.length > 1) continue;
      if (only !== undefined) {
        if (cells.length > 0 || nodes[only]!.cells.length > 0) continue;
        nodes[only] = {
          ...nodes[only]!,
          parent,
          snakeUm: parent < 0 ? 0 : nodes[only]!.snakeUm + snakeUm,
        };
      }
      dropped.add(node);
    }
    const kept = [...nodes.keys()].filter((node) => !dropped.has(node));
    const numbers = new Map(kept.map((node, number) => [node, number]));
    return new Draft(
      kept.map((node) => ({ ...nodes[node]!, parent: numbers.get(nodes[node]!.parent) ?? -1 })),
    );
  }
}

function rounded(um: number): number {
  return Math.round(um * 1e4) / 1e4;
}

function halfway(a: Point, b: Point): Point {
  return { x: rounded((a.x + b.x) / 2), y: rounded((a.y + b.y) / 2) };
}
