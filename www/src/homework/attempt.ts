/** One student at work on one assignment: it follows the session, marks its job, and keeps it. */

import type { SubmissionMark } from '../../generated/types/SubmissionMark';
import { sameJob, sameSource } from '../core/job';
import type { Session } from '../core/session';
import { Thread, urgent } from '../core/thread';
import type { Job } from '../core/types';
import type { Imposed } from '../core/view-state';
import { decode } from '../shell/files';
import { maxPoints, type Opened } from './files';
import { digest, keep, recall } from './kept';
import { courseSystem, MAX_SUSPEND_CHARACTERS } from './scorm';

type Answers = (number | null)[];

export interface HandedIn {
  file: string;
  fragment: string;
  /** Under SCORM: the points, and whether the course system took them. */
  score?: { points: number; reported: boolean };
}

/** Whose design is shown until the student has said who they are. */
const NOBODY = 'student';

export class Attempt {
  readonly system = courseSystem();
  student = '';
  answers: Answers = [];
  /** How the job on screen does against the goals. */
  mark?: SubmissionMark;
  /** Until the work changes again. */
  handedIn?: HandedIn;
  /** Where the work could not be kept. */
  unkept?: 'browser' | 'system';

  private readonly thread = new Thread('whole');
  /** What the work is kept under. Rewording the assignment does not change it. */
  private readonly key: string;
  private following?: AbortController;
  private seen?: Job;
  private allowed?: Job;
  private stale = false;
  private checking = false;

  constructor(
    readonly opened: Opened,
    private readonly session: Session,
    private readonly changed: () => void,
  ) {
    const { title, job, free, per_student } = opened.assignment;
    this.key = digest(JSON.stringify([title, job, free, per_student]));
  }

  /** Whether there is a design to work on. */
  get begun(): boolean {
    return Boolean(this.student) || !this.opened.assignment.per_student;
  }

  /** The controls to take away, so that the page offers only what will be marked. */
  get imposed(): Imposed {
    const { job, hide } = this.opened.assignment;
    const free = this.begun ? this.opened.assignment.free : [];
    const methods = this.session.catalog.methods.filter(({ command }) => command === job.command);
    const keys = methods.flatMap(({ params }) => params.map(({ key }) => key));
    const fixed = keys.filter((key) => !free.includes(key));
    return {
      hide: [
        'input',
        'workspaces',
        'lessons',
        'share',
        ...hide,
        ...(free.includes('algo') ? [] : ['method']),
        ...(fixed.length < keys.length ? [] : ['settings']),
        ...fixed.filter((key) => !(key in job.set)),
      ],
      lock: [
        'technology',
        ...fixed,
        ...(free.includes('tree') || free.includes('assignment') ? [] : ['edit']),
      ],
    };
  }

  /** Opens this student's kept work, or else their starting job. */
  async begin(student = this.system?.student || recall(this.key)?.student || '') {
    this.following?.abort();
    const { signal } = (this.following = new AbortController());
    Object.assign(this, {
      student: student.trim(),
      answers: [],
      mark: undefined,
      handedIn: undefined,
    });
    const [kept, suspended] = [recall(this.workKey), this.system?.suspended];
    const earlier = suspended && suspended !== kept?.suspended ? suspended : kept?.submission;
    this.changed();
    await this.session.open(async (job) => {
      // Work that cannot be read must not keep the student from starting again.
      const own =
        earlier && this.begun ? await this.adopt(earlier).catch(() => undefined) : undefined;
      const start = own ?? (await this.jobOf(this.submission()));
      return signal.aborted ? job : start;
    });
    if (signal.aborted) return;
    this.session.document.history.restore({ past: [], future: [] });
    this.session.addEventListener('change', () => this.follow(), { signal });
    this.follow();
  }

  end() {
    this.following?.abort();
    this.thread.stop();
  }

  /** For an assignment that gives everyone the same design. */
  rename(student: string) {
    this.student = student.trim();
    this.touch();
  }

  answer(question: number, value?: number) {
    const { questions } = this.opened.assignment;
    this.answers = questions.map(
      (_, index) => (index === question ? value : this.answers[index]) ?? null,
    );
    this.touch();
  }

  /** Takes a tree file, or a submission that was saved earlier. */
  open(file: File) {
    return this.session.open(async () => this.adopt((await decode(file)).file.text));
  }

  restart() {
    return this.session.open(() => this.jobOf(this.submission()));
  }

  async handIn(): Promise<HandedIn> {
    const handedIn: HandedIn = await this.written(this.submission(this.session.job));
    if (this.system) {
      const { points } = await urgent.call('mark', {
        assignment: this.opened.fragment,
        text: handedIn.file,
      });
      await this.suspend();
      const reported = this.system.report(points / maxPoints(this.opened.assignment));
      handedIn.score = { points, reported };
    }
    this.handedIn = handedIn;
    this.changed();
    return handedIn;
  }

  private get workKey(): string {
    const isOwn = this.opened.assignment.per_student || this.system;
    return isOwn ? `${this.key} ${this.student.toLowerCase()}` : this.key;
  }

  /** Without a job, it is the untouched one. */
  private submission(
    { algo, set, attachments }: Partial<Job> = {},
    answers = this.answers,
  ): string {
    // A tree is the only attachment in JSON, and the only one that can be a student's.
    const job = { algo, set, attachments: attachments?.filter(({ text }) => /^\s*\{/.test(text)) };
    const student = this.student || NOBODY;
    return JSON.stringify({ format: 'voltree-submission', version: 1, student, job, answers });
  }

  private written(text: string) {
    return urgent.call('handIn', {
      assignment: this.opened.fragment,
      text,
      student: this.student || NOBODY,
    });
  }

  private jobOf(text: string): Promise<Job> {
    return urgent.call('markedJob', { assignment: this.opened.fragment, text });
  }

  /** The job of someone's work as this student's own. Its answers are taken too. */
  private async adopt(text: string): Promise<Job> {
    const { file } = await this.written(text);
    const { answers } = JSON.parse(file) as { answers: Answers };
    if (answers.length > 0) this.answers = answers;
    return this.jobOf(file);
  }

  private follow() {
    if (this.session.job !== this.seen) {
      this.seen = this.session.job;
      this.touch();
    } else void this.check();
  }

  private touch() {
    this.handedIn = undefined;
    this.stale = true;
    this.keepInBrowser();
    this.changed();
    void this.check();
  }

  private keepInBrowser() {
    if (!this.begun) return;
    const { student, system, session } = this;
    keep(this.key, { student });
    const work = {
      student,
      submission: this.submission(session.job),
      suspended: system?.suspended,
    };
    if (!keep(this.workKey, work) && !system) this.unkept = 'browser';
  }

  private async suspend() {
    const { system, session } = this;
    if (!system) return;
    const pack = async (job?: Job) => (await this.written(this.submission(job))).fragment;
    const whole = await pack(session.job);
    const fits = whole.length <= MAX_SUSPEND_CHARACTERS;
    const taken = system.suspend(fits ? whole : await pack());
    this.unkept = fits && taken ? undefined : 'system';
    this.keepInBrowser();
  }

  /** Marks the newest job once it has run. One check runs at a time, so a drag does not pile them up. */
  private async check() {
    const { session } = this;
    if (this.checking || !this.stale || !this.begun || session.state === 'running') return;
    [this.checking, this.stale] = [true, false];
    const { job } = session;
    try {
      const request = { assignment: this.opened.fragment, text: this.submission(job, []) };
      const allowed = await this.thread.call('markedJob', request);
      if (job === session.job && this.strays(job, allowed)) session.amend(allowed);
      this.allowed = allowed;
      await this.suspend();
      this.mark = await this.thread.call('mark', request);
    } catch (error) {
      this.mark = undefined;
      if (!this.following?.signal.aborted && !session.error) session.fail(error);
    }
    this.checking = false;
    this.changed();
    if (!this.following?.signal.aborted) void this.check();
  }

  /**
   * Whether the job on screen must give way to the one that is marked. Choosing a method or resetting
   * a control can change more than is free. The settings that a drag or a click adds are left alone.
   */
  private strays(job: Job, allowed: Job): boolean {
    if (sameJob(job, allowed)) return false;
    return (
      job.algo !== this.allowed?.algo ||
      job.algo !== allowed.algo ||
      !sameSource(job.input, allowed.input) ||
      !sameSource(job.tech, allowed.tech) ||
      Object.keys(allowed.set).some((key) => !(key in job.set))
    );
  }
}
