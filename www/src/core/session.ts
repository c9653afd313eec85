/** One playground's job and what came of it. Fires `change`, and `settled` when a run ends. */

import type { News } from './engine';
import { Cancelled, VoltreeError } from './error';
import { History } from './history';
import { inputFile, withSettings, type Settings } from './job';
import { drawSamples } from './sampling';
import { pool, Thread, type Answer, type Argument } from './thread';
import type { Catalog, Job, Method, Progress, Run } from './types';

export type State = 'running' | 'done' | 'error';

/** A run this young may finish before the next starts, so that a drag shows every step it can. */
const PATIENCE_MS = 250;

export class Session extends EventTarget {
  state: State = 'running';
  /** The last good result. It stays through errors, and may be of an earlier job. */
  run?: Run;
  error?: VoltreeError;
  progress?: Progress;
  /** The controls that an embed hides or locks, by name. */
  hidden = new Set<string>();
  locked = new Set<string>();
  /** Which of the workspace's views is open; nothing means its first. */
  view?: string;
  /** The lesson that is open, if one is. */
  lesson?: string;
  /** The last job on a file of the user's own, which examples and lessons do not replace. */
  ownWork?: Job;
  readonly history = new History<Job>();

  private readonly thread = new Thread();
  private running?: { job: Job; since: number; sampling: AbortController };
  /** Questions to the thread about its last result, answered in turn. */
  private asking: Promise<unknown> = Promise.resolve();
  private answering = false;
  private patience = 0;
  private opening?: Promise<void>;

  constructor(
    readonly catalog: Catalog,
    public job: Job,
  ) {
    super();
  }

  get methods(): Method[] {
    return this.catalog.methods.filter(({ command }) => command === this.job.command);
  }

  get method(): Method | undefined {
    return this.methods.find(({ name }) => name === (this.job.algo ?? name));
  }

  /** Whether the user may change the control or parameter of this name. */
  allows(name: string): boolean {
    return !this.hidden.has(name) && !this.locked.has(name);
  }

  /** Runs `job`. Changes that name the same `gesture`, such as one drag, undo together. */
  load(job: Job, gesture?: string | object) {
    this.history.leave(this.job, gesture);
    this.start(job);
  }

  /** Sets parameters and runs; `undefined` returns one to its default. */
  set(settings: Settings, gesture?: string | object) {
    this.load(withSettings(this.job, settings), gesture);
  }

  undo() {
    this.start(this.history.undo(this.job));
  }

  redo() {
    this.start(this.history.redo(this.job));
  }

  start(job: Job | undefined) {
    if (!job) return;
    if (inputFile(job) && this.lesson === undefined) this.ownWork = job;
    this.job = job;
    this.enter('running');
    clearTimeout(this.patience);
    if (!this.running) return void this.execute();
    const waitMs = this.running.since + PATIENCE_MS - performance.now();
    this.running.sampling.abort();
    this.patience = window.setTimeout(() => this.thread.stop(), waitMs);
  }

  /** Ends the run. Its best answer so far stands, if it has shown one. */
  stop() {
    if (this.state !== 'running') return;
    clearTimeout(this.patience);
    this.running?.sampling.abort();
    this.running = this.opening = undefined;
    this.thread.stop();
    if (this.run?.job === this.job) return this.enter('done');
    this.fail(
      new VoltreeError({
        problem: 'the run was stopped before it had an answer',
        cure: 'Run again, or undo the last change.',
      }),
    );
  }

  /** Frees an idle worker's memory. The next run starts another. */
  release() {
    if (!this.running) this.thread.stop();
  }

  fail(thrown: unknown) {
    if (!(thrown instanceof Cancelled)) this.enter('error', VoltreeError.from(thrown));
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
      // Stop has dropped it.
      if (!this.opening) return;
      if (outcome instanceof VoltreeError) this.fail(outcome);
      // The same job again is nothing to undo.
      else if (outcome === this.job) this.start(outcome);
      else this.load(outcome);
    })().finally(() => {
      if (this.opening === opening) this.opening = undefined;
    });
    this.opening = opening;
    this.enter('running');
    return opening;
  }

  /** Clears an error that did not come from the job itself. */
  dismiss() {
    this.enter(this.running ? 'running' : 'done');
  }

  /** Asks about a result: the session's own worker if it is free, as it has the last one at hand. */
  ask<Name extends 'export' | 'waveforms'>(
    name: Name,
    argument: Argument<Name>,
  ): Promise<Answer<Name>> {
    const answer = this.asking.then(async () => {
      if (this.running) return pool.call(name, argument);
      this.answering = true;
      try {
        return await this.thread.call(name, argument);
      } catch (error) {
        // A new run took the worker; a file that the user asked for must still come.
        if (error instanceof Cancelled && name === 'export') return await pool.call(name, argument);
        throw error;
      } finally {
        this.answering = false;
      }
    });
    this.asking = answer.catch(() => undefined);
    return answer;
  }

  /** The shown result as a file in `format`. */
  async export(format: string, run = this.run): Promise<Uint8Array<ArrayBuffer>> {
    if (!run)
      throw new VoltreeError({ problem: 'there is no result yet', cure: 'Wait for the run.' });
    if (format === 'json') return run.json;
    const { job, preview } = run;
    if (preview === undefined) return this.ask('export', { job, format });
    // A trap inside the preview's callback would go unheard, so the lean core is not tried.
    const thread = new Thread('whole');
    return new Promise<Uint8Array<ArrayBuffer>>((resolve, reject) => {
      thread
        .call('export', { job, format, preview }, (news) => 'early' in news && resolve(news.early))
        .then(resolve, reject);
    }).finally(() => thread.stop());
  }

  show(view: string | undefined) {
    this.view = view;
    this.changed();
  }

  changed() {
    this.dispatchEvent(new Event('change'));
  }

  private enter(state: State, error?: VoltreeError) {
    Object.assign(this, { state, error, progress: undefined });
    this.changed();
    if (state !== 'running') this.dispatchEvent(new Event('settled'));
  }

  private async execute() {
    if (this.answering) this.thread.stop();
    const running = (this.running = {
      job: this.job,
      since: performance.now(),
      sampling: new AbortController(),
    });
    const { job } = running;
    let failure: unknown;
    try {
      const data = await this.thread.call('run', job, (news) => this.hear(job, news));
      this.run = { ...data, job };
      await this.sample(this.run, running.sampling.signal);
    } catch (error) {
      failure = error;
      running.sampling.abort();
      if (this.running === running && this.run?.job === job && this.run.sampling)
        this.thread.stop();
    }
    if (this.running !== running) return;
    this.running = undefined;
    clearTimeout(this.patience);
    if (job !== this.job || failure instanceof Cancelled) {
      this.changed();
      void this.execute();
    } else if (this.opening || this.error) this.changed();
    else if (failure) this.fail(failure);
    else this.enter('done');
  }

  private async sample(run: Run, signal: AbortSignal) {
    const { job, sampling } = run;
    if (!sampling) return;
    let drawn = 0;
    this.hear(job, { progress: { stage: 'Monte Carlo', fraction: 0 } });
    await drawSamples(sampling, signal, async (samples) => {
      if (signal.aborted) throw new Cancelled();
      const merged = await this.thread.call('merge', { job, samples });
      drawn += samples.length;
      this.run = { ...run, ...merged, sampling: drawn < sampling.wanted ? sampling : undefined };
      this.hear(job, { progress: { stage: 'Monte Carlo', fraction: drawn / sampling.wanted } });
    });
  }

  private hear(job: Job, news: News) {
    if ('progress' in news) this.progress = news.progress;
    if ('preview' in news) this.run = { ...news.preview, job };
    this.changed();
  }
}
