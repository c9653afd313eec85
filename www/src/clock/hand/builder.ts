/** Building a tree by hand: what is picked, and the edits. The picture and the panel share one. Fires `change`. */

import { Cancelled } from '../../core/error';
import { BY_HAND, withSettings } from '../../core/job';
import type { Session } from '../../core/session';
import type { Job } from '../../core/types';
import { withoutTree, withTree } from '../../shell/job-changes';
import type { Drag, Spot } from '../../ui/canvas';
import type { Point } from '../../ui/canvas/view';
import { rounded } from '../editing';
import { Model, type ClockRun } from '../model';
import { alongWire, manhattan } from '../steps/region';
import type { ClockStep } from '../steps/trace';
import { Draft } from './draft';
import { BALANCED_PS } from './summary';

/** Wide enough for a finger. */
const REACH_PX = 16;
const WHILE_DRAGGING = { timing: 'elmore', samples: 0 };

/** The run's job as one that times the same tree by hand, at the same operating point. */
export function takenOver({ catalog }: Session, run: ClockRun): Job {
  const { job, outcome } = run;
  const { tech, clock_v, nominal_v } = outcome.operating;
  const [method, byHand] = [outcome.job.algo, BY_HAND].map((algo) =>
    catalog.methods.find(({ command, name }) => command === 'clock' && name === algo),
  );
  const limit = (name: string) => outcome.limits.find((each) => each.name === name)?.limit;
  const foreign = Object.keys(job.set).filter(
    (key) => !byHand?.params.some((param) => param.key === key),
  );
  const same = withSettings(job, {
    ...Object.fromEntries(foreign.map((key) => [key, undefined])),
    ...(clock_v === nominal_v || outcome.conditions.length > 1 ? {} : { clock_vdd: clock_v }),
    ...(outcome.timing === 'transient' ? { timing: 'transient' } : {}),
    ...(method?.buffered ? { slew_ps: limit('slew') } : {}),
  });
  const ownTech = job.tech ?? (method?.tech === tech ? tech : undefined);
  return withTree({ ...same, tech: ownTech }, Draft.of(Model.of(run)).file);
}

export class Builder extends EventTarget {
  /** The last result, and its tree. The edits may be ahead of it. */
  model!: Model;
  shown!: Draft;
  /** A node of `shown`. */
  picked?: number;
  /** Whether the picked root is waiting for another to be joined with. */
  joining = false;
  /** The working behind the last balance, until something else is picked or changed. */
  working?: ClockStep;
  private run?: ClockRun;
  /** The last edit, and what to pick once its result is there. */
  private edit?: { job: Job; draft: Draft; pick?: number };

  constructor(readonly session: Session) {
    super();
  }

  get editable(): boolean {
    return this.session.view.allows('edit');
  }

  /** An unfinished tree is held to no limit, so the job's own is used if it has one. */
  get allowedSkewPs(): number {
    const limit = this.run?.outcome.limits.find(({ name }) => name === 'skew')?.limit;
    return Math.max(limit ?? Number(this.run?.job.set.skew_ps ?? 0), BALANCED_PS);
  }

  private get draft(): Draft {
    const { edit, session } = this;
    return edit && edit.job.attachments === session.job.attachments ? edit.draft : this.shown;
  }

  receive(run: ClockRun) {
    const [{ edit }, earlier] = [this, this.run?.job];
    this.run = run;
    this.model = Model.of(run);
    this.shown = Draft.of(this.model);
    if (edit && edit.job.attachments === run.job.attachments) {
      if ('pick' in edit) this.picked = edit.pick;
      this.edit = undefined;
    } else if (
      !edit &&
      (run.job.attachments !== earlier?.attachments || run.job.input !== earlier?.input)
    ) {
      // An undo, or another tree: its nodes may have other numbers.
      Object.assign(this, { picked: undefined, joining: false, working: undefined });
    }
    if (edit && edit.job.attachments !== this.session.job.attachments) this.edit = undefined;
    if (!this.shown.nodes[this.picked ?? -1]) this.picked = undefined;
  }

  /** Picking the roots of two subtrees, one after the other, joins them. */
  choose(node: number | undefined) {
    const { draft, picked, joining } = this;
    const isFree =
      node !== undefined &&
      node < draft.nodes.length &&
      draft.isRoot(node) &&
      draft.roots.length > 1;
    if (!isFree || !this.editable) return this.pick(node);
    if (!joining || picked === undefined) return this.pick(node, true);
    if (draft.input(picked) === draft.input(node)) return this.pick(node);
    this.apply(draft.joined(picked, node), draft.nodes.length);
  }

  pick(node: number | undefined, joining = false) {
    Object.assign(this, { picked: node, joining, working: undefined });
    if (this.edit) delete this.edit.pick;
    this.changed();
  }

  /** The node near a spot, or else the one below the wire there. A root wins over what lies under it. */
  nodeAt(at: Spot, movable = false): number | undefined {
    const { shown } = this;
    let [nearest, least]: [number | undefined, number] = [undefined, REACH_PX];
    for (const [node, { x, y, sink }] of shown.nodes.entries()) {
      const distancePx = Math.hypot(x - at.x, y - at.y) * at.view.scaleX;
      if (distancePx > REACH_PX || (movable && (sink !== undefined || this.isFixed(node))))
        continue;
      const score =
        distancePx -
        (shown.isRoot(node) ? 4 : node === this.picked ? 2 : sink === undefined ? 1 : 0);
      if (score < least) [nearest, least] = [shown.output(node), score];
    }
    return nearest ?? (movable ? undefined : this.belowWireAt(at));
  }

  /** Whether the design says where this node is. */
  isFixed(node: number): boolean {
    const { scene, result } = this.model;
    return scene.fixedSource && this.shown.input(node) === result.network.source;
  }

  grab(at: Spot): Drag | undefined {
    const { session, draft } = this;
    const node = this.editable ? this.nodeAt(at, true) : undefined;
    if (node === undefined || node >= draft.nodes.length) return undefined;
    const [gesture, before] = [{}, session.job];
    // A simulation would not keep up with the pointer.
    const simulated = this.model.result.timing === 'transient';
    return {
      move: (to) => {
        const moved = draft.moved(node, { x: rounded(to.x, to), y: rounded(to.y, to) });
        this.apply(moved, node, gesture, simulated ? withSettings(before, WHILE_DRAGGING) : before);
      },
      end: (cancelled) => {
        if (session.job === before) return;
        if (cancelled) session.undo();
        else if (simulated) this.apply(this.draft, node, gesture, before);
      },
    };
  }

  move(node: number, to: Point) {
    this.apply(this.draft.moved(node, to), node, `move ${node}`);
  }

  /** Puts a tapping point on the shortest wire between its two sides, `um` from one of them. */
  tapAt(node: number, side: number, um: number) {
    const { draft } = this;
    const [a, b] = draft.children(node).map((child) => draft.nodes[child]!);
    if (a && b) this.move(node, alongWire(a, b, side === 0 ? um : manhattan(a, b) - um));
  }

  /** The terms of Tsay's equation for a merge, which do not depend on where its tapping point is now. */
  async terms(node: number): Promise<ClockStep> {
    return (await this.session.ask('balance', { job: this.session.job, node })).working;
  }

  snake(node: number, snakeUm: number) {
    this.apply(this.draft.snaked(node, snakeUm), this.picked, `snake ${node}`);
  }

  get cellNames(): string[] {
    return this.model.scene.cellNames.split('\n').filter(Boolean);
  }

  /** Starts with a buffer of middling strength. */
  addBuffer(node: number) {
    const { draft, cellNames } = this;
    const cell = cellNames[Math.floor(cellNames.length / 3)];
    if (cell) this.apply(draft.buffered(node, cell), draft.nodes.length + 1);
  }

  resize(node: number, cell: string) {
    this.apply(this.draft.resized(node, cell), node);
  }

  deleteBuffer(node: number) {
    this.apply(this.draft.unbuffered(node), undefined);
  }

  takeApart(node: number) {
    this.apply(this.draft.takenApart(node), undefined);
  }

  startAgain() {
    this.edit = undefined;
    this.session.load(withoutTree(this.session.job));
  }

  balance(node: number) {
    const { session, draft } = this;
    void session.open(async (job) => {
      const balance = await session.ask('balance', { job, node }).catch((error: unknown) => {
        if (!(error instanceof Cancelled)) throw error;
      });
      // Another edit has overtaken it.
      if (!balance || job !== session.job) return session.job;
      const balanced = draft.balanced(node, balance);
      this.edit = { job: withTree(job, balanced.file), draft: balanced, pick: node };
      Object.assign(this, { joining: false, working: balance.working });
      return this.edit.job;
    });
  }

  private apply(
    draft: Draft,
    pick: number | undefined,
    gesture?: string | object,
    job = this.session.job,
  ) {
    this.edit = { job: withTree(job, draft.file), draft, pick };
    Object.assign(this, { joining: false, working: undefined });
    this.session.load(this.edit.job, gesture);
  }

  private belowWireAt(at: Spot): number | undefined {
    const { routeStart, routeX, routeY, wireTo } = this.model.scene;
    const reachUm = REACH_PX / 2 / at.view.scaleX;
    const near = (value: number, along: Float64Array, end: number) =>
      value > Math.min(along[end - 1]!, along[end]!) - reachUm &&
      value < Math.max(along[end - 1]!, along[end]!) + reachUm;
    const below = wireTo.find((_, wire) => {
      for (let end = routeStart[wire]! + 1; end < routeStart[wire + 1]!; end++)
        if (near(at.x, routeX, end) && near(at.y, routeY, end)) return true;
      return false;
    });
    // Straight wires do not lie along these routes.
    return below === undefined || this.session.view.place.straight
      ? undefined
      : this.shown.output(below);
  }

  private changed() {
    this.dispatchEvent(new Event('change'));
  }
}
