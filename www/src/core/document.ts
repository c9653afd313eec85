/** What the user is working on: the job, its undo history, and the last file of their own. */

import { History } from './history';
import { inputFile } from './job';
import { ParkedSettings } from './parked-settings';
import type { Job } from './types';

export class JobDocument {
  readonly history = new History<Job>();
  readonly parked = new ParkedSettings();
  /** The last job on a file of the user's own, which examples and lessons do not replace. */
  ownWork?: Job;

  constructor(private present: Job) {}

  get job(): Job {
    return this.present;
  }

  /** Changes that name the same `gesture`, such as one drag, undo together. */
  replace(job: Job, gesture?: string | object) {
    this.history.leave(this.present, gesture);
    this.present = job;
  }

  /** Corrects the last change, so that the two undo as one. */
  amend(job: Job) {
    this.present = job;
  }

  /** Returns whether there was a change to undo. */
  undo(): boolean {
    return this.moveTo(this.history.undo(this.present));
  }

  redo(): boolean {
    return this.moveTo(this.history.redo(this.present));
  }

  /** Remembers the job as the user's own work, if its input is a file. */
  keepIfOwn() {
    if (inputFile(this.present)) this.ownWork = this.present;
  }

  private moveTo(job: Job | undefined): boolean {
    this.present = job ?? this.present;
    return job !== undefined;
  }
}
