/** Runs kept for comparison. The view state holds their jobs, and this their results. */

import { sameJob } from '../core/job';
import type { Session } from '../core/session';
import type { Job } from '../core/types';
import type { ClockRun } from './model';

export const pinnedRuns = new WeakMap<Job, ClockRun>();

export function togglePin({ view }: Session, run: ClockRun) {
  const { pins = [] } = view.place;
  const others = pins.filter((job) => !sameJob(job, run.job));
  pinnedRuns.set(run.job, run);
  view.go({ pins: others.length < pins.length ? others : [...pins, run.job] });
}
