/**
 * One playground: it joins the document, the view state and the scheduler.
 * Fires `change`, and `settled` when a run ends.
 */

import { JobDocument } from './document';
import { Cancelled, VoltreeError } from './error';
import { withSettings, type Settings } from './job';
import { Scheduler, type Question } from './scheduler';
import type { Answer, Argument } from './thread';
import type { Catalog, Job, Method, Progress, Remark, Run } from './types';
import { ViewState } from './view-state';

type Status =
  | { state: 'running'; progress?: Progress }
  | { state: 'done' }
  | { state: 'error'; error: VoltreeError };

export type State = Status['state'];

export class Session extends EventTarget {
  readonly document: JobDocument;
  readonly view = new ViewState(() => this.changed());
  /** The last good result. It stays through errors, and may be of an earlier job. */
  run?: Run;

  private status: Status = { state: 'running' };
  /** The last of the calls to `open` that have not finished. */
  private opening?: Promise<void>;

  private heard?: { job: Job; remarks: Remark[] };

  private readonly scheduler = new Scheduler({
    progress: (progress) => {
      if (this.status.state === 'running') this.enter({ state: 'running', progress });
    },
    remark: (job, remark) => {
      // A run may be repeated, for a preset or for the whole core.
      const others =
        this.heard?.job === job
          ? this.heard.remarks.filter(({ code }) => code !== remark.code)
          : [];
      this.heard = { job, remarks: [...others, remark] };
      this.changed();
    },
    result: (run) => {
      this.run = run;
      this.changed();
    },
    ended: (failure) => {
      // Another job is on its way, or an error is showing that the user has yet to dismiss.
      if (this.opening || this.error) return;
      if (failure) this.fail(failure);
      else this.enter({ state: 'done' });
    },
  });

  constructor(
    readonly catalog: Catalog,
    job: Job,
  ) {
    super();
    this.document = new JobDocument(job);
  }

  get job(): Job {
    return this.document.job;
  }

  get state(): State {
    return this.status.state;
  }

  get error(): VoltreeError | undefined {
    return this.status.state === 'error' ? this.status.error : undefined;
  }

  get progress(): Progress | undefined {
    return this.status.state === 'running' ? this.status.progress : undefined;
  }

  /** The doubts about the present job's input. They come before its result, and outlast a failure. */
  get remarks(): Remark[] {
    return this.heard?.job === this.job ? this.heard.remarks : [];
  }

  get methods(): Method[] {
    return this.catalog.methods.filter(({ command }) => command === this.job.command);
  }

  get method(): Method | undefined {
    return this.methods.find(({ name }) => name === (this.job.algo ?? name));
  }

  /** Runs `job`. Changes that name the same `gesture`, such as one drag, undo together. */
  load(job: Job, gesture?: string | object) {
    this.document.replace(job, gesture);
    this.start();
  }

  /** Runs `job` in place of the present one, which undo then passes over. */
  amend(job: Job) {
    this.document.amend(job);
    this.start();
  }

  /** Sets parameters and runs; `undefined` returns one to its default. */
  set(settings: Settings, gesture?: string | object) {
    this.load(withSettings(this.job, settings), gesture);
  }

  undo() {
    if (this.document.undo()) this.start();
  }

  redo() {
    if (this.document.redo()) this.start();
  }

  /** Runs the present job. */
  start() {
    const { lesson, assignment } = this.view.place;
    if ((lesson ?? assignment) === undefined) this.document.keepIfOwn();
    this.enter({ state: 'running' });
    this.scheduler.start(this.job);
  }

  /** Ends the run. Its best answer so far stands, if it has shown one. */
  stop() {
    if (this.state !== 'running') return;
    this.opening = undefined;
    this.scheduler.stop();
    if (this.run?.job === this.job) return this.enter({ state: 'done' });
    this.fail(
      new VoltreeError({
        problem: 'the run was stopped before it had an answer',
        cure: 'Run again, or undo the last change.',
      }),
    );
  }

  /** Frees an idle worker's memory. The next run starts another. */
  release() {
    if (!this.scheduler.busy) this.scheduler.stop();
  }

  fail(thrown: unknown) {
    if (thrown instanceof Cancelled) return;
    this.enter({ state: 'error', error: VoltreeError.from(thrown) });
  }

  /** Clears an error that did not come from the job itself. */
  dismiss() {
    this.enter({ state: this.scheduler.busy ? 'running' : 'done' });
  }

  /**
   * Runs the job that `prepare` makes of the present one, or shows why there is none. Calls take
   * their turns, and the state stays `running` until the last has its result.
   */
  open(prepare: (job: Job) => Promise<Job>): Promise<void> {
    const earlier = this.opening;
    const opening = (async () => {
      await earlier;
      const outcome = await prepare(this.job).catch((error: unknown) => VoltreeError.from(error));
      // The user pressed Stop in the meantime.
      if (!this.opening) return;
      if (outcome instanceof VoltreeError) this.fail(outcome);
      // Running the same job again adds nothing to the undo history.
      else if (outcome === this.job) this.start();
      else this.load(outcome);
    })().finally(() => {
      if (this.opening === opening) this.opening = undefined;
    });
    this.opening = opening;
    this.enter({ state: 'running' });
    return opening;
  }

  ask<Name extends Question>(name: Name, argument: Argument<Name>): Promise<Answer<Name>> {
    return this.scheduler.ask(name, argument);
  }

  /** The shown result as a file in `format`. */
  async export(format: string, run = this.run): Promise<Uint8Array<ArrayBuffer>> {
    if (!run)
      throw new VoltreeError({ problem: 'there is no result yet', cure: 'Wait for the run.' });
    return this.scheduler.export(run, format);
  }

  private changed() {
    this.dispatchEvent(new Event('change'));
  }

  private enter(status: Status) {
    this.status = status;
    this.changed();
    if (status.state !== 'running') this.dispatchEvent(new Event('settled'));
  }
}
