/** Edits made on the canvas. They become parameters of the job, so any input can be edited. */

import type { Settings } from '../core/job';
import type { Session } from '../core/session';
import type { Drag, Spot } from '../ui/canvas';
import { boxAround, contains, type Box, type Point } from '../ui/canvas/view';
import { boxOf, type Model } from './model';

export interface Region extends Box {
  /** A gate's activity or a domain's supply. */
  value?: number;
}

export const REACH_PX = 12;
const MIN_REGION_PX = 6;
const WHILE_DRAGGING: Settings = { timing: 'elmore', samples: 0, effort: 0.02 };

/** A coordinate with no more digits than the pointer can give. */
export function rounded(um: number, { view }: Spot): number {
  return Number(um.toFixed(Math.min(Math.max(Math.ceil(Math.log10(view.scaleX)), 0), 9)));
}

export class Editor {
  /** What a drag holds, drawn at once while the tree catches up. */
  held?: Point | Box;

  constructor(
    private readonly session: Session,
    private readonly redraw: () => void,
  ) {}

  /** The parameters that are rectangles on the die. */
  get regionParams() {
    const { session } = this;
    return (
      session.method?.params.filter(
        ({ kind, key }) => kind.type === 'regions' && session.view.allows(key),
      ) ?? []
    );
  }

  regions(model: Model, key: string): Region[] {
    const text = this.session.job.set[key];
    if (text === undefined)
      return key === 'blockages' ? model.result.design.blockages.map(boxOf) : [];
    return String(text)
      .split(';')
      .flatMap((part) => {
        const [x0 = NaN, y0 = NaN, x1 = NaN, y1 = NaN, value] = part.split(',').map(Number);
        return Number.isFinite(x0 + y0 + x1 + y1)
          ? [{ ...boxAround({ x: x0, y: y0 }, { x: x1, y: y1 }), value }]
          : [];
      });
  }

  private regionsAs(key: string, regions: Region[]): Settings {
    const text = regions
      .map(({ x0, y0, x1, y1, value }) =>
        [x0, y0, x1, y1, value ?? []]
          .flat()
          .map((at) => Number(at.toPrecision(9)))
          .join(),
      )
      .join(';');
    // An empty list of blockages overrides the input's own, so it is kept. Other empty lists are dropped.
    return { [key]: text || (key === 'blockages' ? '' : undefined) };
  }

  addSink(model: Model, at: Spot) {
    const taken = new Set([...model.names, ...this.sinkEdits.keys()]);
    let serial = 1;
    while (taken.has(`new${serial}`)) serial += 1;
    this.session.set(this.sinkAt(`new${serial}`, at));
  }

  erase(model: Model, at: Spot) {
    const name = this.sinkNear(model, at);
    if (name !== undefined) return this.session.set(this.sinkAt(name, null));
    const hit = this.regionAt(model, at);
    if (hit) this.session.set(this.regionsAs(hit.key, hit.regions.toSpliced(hit.index, 1)));
  }

  /** Takes hold of the sink or region under the pointer. */
  move(model: Model, from: Spot): Drag | undefined {
    const name = this.sinkNear(model, from);
    if (name !== undefined) return this.drag((to) => [to, this.sinkAt(name, to)]);
    const hit = this.regionAt(model, from);
    return (
      hit &&
      this.drag((to) => {
        const [dx, dy] = [rounded(to.x - from.x, to), rounded(to.y - from.y, to)];
        const { x0, y0, x1, y1, value } = hit.regions[hit.index]!;
        const moved = { x0: x0 + dx, y0: y0 + dy, x1: x1 + dx, y1: y1 + dy, value };
        return [moved, this.regionsAs(hit.key, hit.regions.with(hit.index, moved))];
      })
    );
  }

  /** Starts a new rectangle of the parameter `key`. */
  draw(model: Model, key: string, from: Spot): Drag {
    const corner = (at: Spot) => ({ x: rounded(at.x, at), y: rounded(at.y, at) });
    let box: Box | undefined;
    return {
      move: (to) => this.hold((box = boxAround(corner(from), corner(to)))),
      end: (cancelled) => {
        this.hold(undefined);
        if (
          cancelled ||
          !box ||
          Math.min(box.x1 - box.x0, box.y1 - box.y0) * from.view.scaleX < MIN_REGION_PX
        )
          return;
        this.session.set(this.regionsAs(key, [...this.regions(model, key), box]));
      },
    };
  }

  /** During a drag the tree is rebuilt with cheaper settings. The job's own return on release. */
  private drag(follow: (to: Spot) => [held: Point | Box, change: Settings]): Drag {
    const { session } = this;
    const [gesture, before] = [{}, session.job];
    const quicker = Object.entries(WHILE_DRAGGING).filter(([key]) =>
      session.method?.params.some((param) => param.key === key),
    );
    return {
      move: (to) => {
        const [held, change] = follow(to);
        session.set({ ...change, ...Object.fromEntries(quicker) }, gesture);
        this.hold(held);
      },
      end: (cancelled) => {
        this.hold(undefined);
        if (session.job === before) return;
        if (cancelled) session.undo();
        else
          session.set(Object.fromEntries(quicker.map(([key]) => [key, before.set[key]])), gesture);
      },
    };
  }

  private hold(held: Editor['held']) {
    this.held = held;
    this.redraw();
  }

  private sinkNear(model: Model, at: Spot) {
    return model.nameAt(model.nearest(at, REACH_PX / at.view.scaleX, true) ?? -1);
  }

  private regionAt(model: Model, at: Point) {
    const hits = this.regionParams.map(({ key }) => {
      const regions = this.regions(model, key);
      return { key, regions, index: regions.findLastIndex((region) => contains(region, at)) };
    });
    return hits.find(({ index }) => index >= 0);
  }

  private get sinkEdits(): Map<string, unknown> {
    try {
      return new Map(
        Object.entries(JSON.parse(String(this.session.job.set.sink_edits ?? '{}')) as object),
      );
    } catch {
      // The core has reported the mistyped text already; editing starts it afresh.
      return new Map();
    }
  }

  private sinkAt(name: string, to: Spot | null): Settings {
    const edits = this.sinkEdits.set(name, to && [rounded(to.x, to), rounded(to.y, to)]);
    return { sink_edits: JSON.stringify(Object.fromEntries(edits)) };
  }
}
