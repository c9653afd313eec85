/** What a worker can do. Every method here blocks its thread until it is done. */

import type { Assignment } from '../../generated/types/Assignment';
import type { Balance } from '../../generated/types/Balance';
import type { Gradebook } from '../../generated/types/Gradebook';
import type { SubmissionMark } from '../../generated/types/SubmissionMark';
import type { Sample } from '../../generated/types/Sample';
import type { StudyPoint } from '../../generated/types/StudyPoint';
import type { StudyResult } from '../../generated/types/StudyResult';
import type { SubmissionEntry } from '../../generated/types/SubmissionEntry';
import type { Waveform } from '../../generated/types/Waveform';
import * as wasm from '../../generated/wasm/voltree';
import { isRunError } from './error';
import type {
  FileKind,
  Job,
  JobFile,
  Outcome,
  Progress,
  Remark,
  Run,
  RunError,
  Scene,
} from './types';

export type Presets = Map<string, string>;
export type Attempt<Value> = { value: Value } | { error: RunError } | { missing: string };

/** A run without its job, which the page has already. */
export type RunData = Omit<Run, 'job'>;
export type News =
  | { progress: Progress }
  | { remark: Remark }
  | { preview: RunData }
  | { early: Uint8Array<ArrayBuffer> };
export type Tell = (news: News) => void;

/** A study file's text, and the paper's own inputs as far as the user has them. */
export interface StudyInput {
  text: string;
  files: readonly JobFile[];
}

/** An assignment's file or link, and one submission to it. */
type Submitted = { assignment: string; text: string } & Partial<SubmissionEntry>;

const PROGRESS_GAP_MS = 50;
const PREVIEW_GAP_MS = 100;
const never = () => false;

export class Engine {
  private readonly presets: Presets = new Map();
  private missing?: string;
  private task?: { text: string; read: wasm.SampleTask };
  private assigned?: { text: string; read: wasm.Homework };
  private last?: { job: string; finished: wasm.Finished };

  constructor() {
    wasm.setPresetSource((name: string) => {
      if (!this.presets.has(name)) this.missing = name;
      return this.presets.get(name);
    });
  }

  /** Anything thrown but the core's own errors is a crash, and is thrown on. */
  attempt<Value>(presets: Presets, call: () => Value): Attempt<Value> {
    for (const [name, text] of presets) this.presets.set(name, text);
    let answer: Attempt<Value>;
    try {
      answer = { value: call() };
    } catch (error) {
      if (!isRunError(error)) throw error;
      answer = { error };
    }
    const { missing } = this;
    this.missing = undefined;
    if (missing === undefined) return answer;
    this.forget();
    return { missing };
  }

  /** Leaves any Monte Carlo samples for the caller to draw and `merge`. */
  run(job: Job, tell: Tell): RunData {
    const start = performance.now();
    let [asked, nextProgress, nextPreview] = [0, start + PROGRESS_GAP_MS, start];
    let previewStart = start;
    const progress = (stage: string, fraction: number) => {
      if (performance.now() < nextProgress) return;
      nextProgress = performance.now() + PROGRESS_GAP_MS;
      tell({ progress: { stage, fraction } });
    };
    const wantsPreview = () => {
      asked += 1;
      previewStart = performance.now();
      return previewStart >= nextPreview;
    };
    const preview = (best: wasm.Finished) => {
      tell({ preview: { ...describe(best), preview: asked } });
      best.free();
      // Previews get at most a fifth of the time.
      const now = performance.now();
      nextPreview = now + Math.max(PREVIEW_GAP_MS, 4 * (now - previewStart));
    };
    this.forget();
    const [text, hear] = [JSON.stringify(job), (remark: Remark) => tell({ remark })];
    this.last = {
      job: text,
      finished: wasm.run(text, false, progress, wantsPreview, preview, hear),
    };
    return describe(this.last.finished);
  }

  /** Only the figures, for sweeps and comparisons. */
  measure({ job }: { job: Job }): Outcome {
    return JSON.parse(this.finished(job, true).brief()) as Outcome;
  }

  /** The whole run at once, with its samples, for a pinned run that a link names. */
  complete({ job }: { job: Job }): RunData {
    return describe(this.finished(job, true));
  }

  balance({ job, node }: { job: Job; node: number }): Balance {
    return JSON.parse(this.finished(job, false).balance(node)) as Balance;
  }

  samples({ task, first, end }: { task: string; first: number; end: number }): Sample[] {
    if (this.task?.text !== task) {
      this.task?.read.free();
      this.task = undefined;
      this.task = { text: task, read: new wasm.SampleTask(task) };
    }
    return JSON.parse(this.task.read.samples(first, end)) as Sample[];
  }

  merge({ job, samples }: { job: Job; samples: Sample[] }): Pick<Run, 'outcome' | 'json'> {
    const finished = this.finished(job, false);
    finished.merge(JSON.stringify(samples));
    return resultOf(finished);
  }

  waveforms({ job, nodes }: { job: Job; nodes: number[] }): Waveform[] {
    return JSON.parse(this.finished(job, false).waveforms(Uint32Array.from(nodes))) as Waveform[];
  }

  /**
   * Runs are repeatable, so a stopped one is exported by running as far as its preview again.
   * That answer comes as `early` news, and the caller ends the worker.
   */
  export({ job, format, preview }: { job: Job; format: string; preview?: number }, tell: Tell) {
    const bytes = (finished: wasm.Finished) => finished.export(format) as Uint8Array<ArrayBuffer>;
    if (preview === undefined) return bytes(this.finished(job, format === 'json'));
    let asked = 0;
    const early = (best: wasm.Finished) => tell({ early: bytes(best) });
    return bytes(
      wasm.run(JSON.stringify(job), false, never, () => ++asked === preview, early, never),
    );
  }

  runStudy({ text, files }: StudyInput, tell: Tell): { result: StudyResult; csv: string } {
    const progress = (stage: string, fraction: number) => tell({ progress: { stage, fraction } });
    const [json = '', csv = ''] = wasm.runStudy(text, JSON.stringify(files), progress);
    return { result: JSON.parse(json) as StudyResult, csv };
  }

  studyJob({ text, files, point }: StudyInput & { point: StudyPoint }): Job {
    const job = wasm.studyJob(text, JSON.stringify(files), point.case, point.run, point.value);
    return JSON.parse(job) as Job;
  }

  readAssignment(text: string): { assignment: Assignment; fragment: string } {
    const [json = '', fragment = ''] = this.homework(text).written();
    return { assignment: JSON.parse(json) as Assignment, fragment };
  }

  /** Returns the right answers to its questions, on a sample design. */
  verifyAssignment(assignment: string): number[][] {
    return JSON.parse(this.homework(assignment).verify()) as number[][];
  }

  tryMethod({ assignment, algo }: { assignment: string; algo?: string }): SubmissionMark {
    return JSON.parse(this.homework(assignment).trial(algo)) as SubmissionMark;
  }

  submissionsIn({ path, bytes }: { path: string; bytes: Uint8Array }): SubmissionEntry[] {
    return JSON.parse(wasm.submissionsIn(path, bytes)) as SubmissionEntry[];
  }

  markedJob({ assignment, ...entry }: Submitted): Job {
    return JSON.parse(this.homework(assignment).job(JSON.stringify(entry))) as Job;
  }

  mark({ assignment, ...entry }: Submitted): SubmissionMark {
    return JSON.parse(this.homework(assignment).mark(JSON.stringify(entry))) as SubmissionMark;
  }

  handIn({ assignment, text, student }: Submitted & { student: string }) {
    const [file = '', fragment = ''] = this.homework(assignment).handIn(text, student);
    return { file, fragment };
  }

  gradebook({ assignment, marks }: { assignment: string; marks: SubmissionMark[] }) {
    const [json = '', csv = ''] = this.homework(assignment).gradebook(JSON.stringify(marks));
    return { gradebook: JSON.parse(json) as Gradebook, csv };
  }

  decode({ name, bytes }: { name: string; bytes: Uint8Array }): { text: string; kind: FileKind } {
    const text = wasm.decodeFile(name, bytes);
    return { text, kind: this.kindOf(text) };
  }

  kindOf(text: string): FileKind {
    return wasm.fileKind(text) as FileKind;
  }

  parseJob(text: string): Job {
    return JSON.parse(wasm.parseJob(text)) as Job;
  }

  exampleText(job: Job): string | undefined {
    return wasm.exampleText(JSON.stringify(job));
  }

  linkFragment(job: Job): string {
    return wasm.linkFragment(JSON.stringify(job));
  }

  /** The last assignment is kept, with the runs that its goals refer to. */
  private homework(text: string): wasm.Homework {
    if (this.assigned?.text !== text) {
      this.assigned?.read.free();
      this.assigned = undefined;
      this.assigned = { text, read: new wasm.Homework(text) };
    }
    return this.assigned.read;
  }

  private finished(job: Job, sampled: boolean): wasm.Finished {
    const text = JSON.stringify(job);
    if (this.last?.job !== text || (sampled && this.last.finished.sampleTask() !== undefined)) {
      this.forget();
      this.last = { job: text, finished: wasm.run(text, sampled, never, never, never, never) };
    }
    return this.last.finished;
  }

  private forget() {
    this.last?.finished.free();
    this.last = undefined;
  }
}

function resultOf(finished: wasm.Finished) {
  return {
    outcome: JSON.parse(finished.brief()) as Outcome,
    json: finished.export('json') as Uint8Array<ArrayBuffer>,
  };
}

function describe(finished: wasm.Finished): RunData {
  const [result, task] = [resultOf(finished), finished.sampleTask()];
  const wanted = ('variation' in result.outcome && result.outcome.variation?.wanted) || 0;
  return {
    ...result,
    scene: finished.scene() as Scene | undefined,
    sampling: task === undefined ? undefined : { task, wanted },
  };
}
