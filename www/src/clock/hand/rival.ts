/** `<vt-hand-rival>`: a finished tree's wire and skew, beside those that DME gets on the same sinks. */

import { LitElement, nothing } from 'lit';
import { property } from 'lit/decorators.js';
import { sameJob } from '../../core/job';
import { pool } from '../../core/thread';
import type { ClockResult, Job } from '../../core/types';
import { withoutTree } from '../../shell/job-changes';
import { SideWork } from '../../shell/side-work';
import { number } from '../../ui/format';
import { element, facts } from '../../ui/parts';
import { shared } from '../../ui/styles';
import { picoseconds } from './summary';

@element('vt-hand-rival')
export class Rival extends LitElement {
  static override styles = shared;

  @property({ attribute: false }) job!: Job;
  @property({ attribute: false }) metrics!: ClockResult['metrics'];

  private readonly work = new SideWork<ClockResult>(this);
  private asked?: Job;

  override willUpdate() {
    const job = withoutTree({
      ...this.job,
      algo: 'greedy-dme',
      set: { ...this.job.set, timing: 'elmore', samples: 0 },
    });
    if (
      this.asked &&
      sameJob(this.asked, job) &&
      (this.work.value ?? this.work.error ?? this.work.busy)
    )
      return;
    this.asked = job;
    this.work.clear();
    this.work.start(async (signal) => (await pool.call('measure', { job }, signal)) as ClockResult);
  }

  override render() {
    const dme = this.work.value?.metrics;
    const figures = ({ wirelength_um, skew_ps }: ClockResult['metrics']) =>
      `${number(wirelength_um, 4)} µm of wire, skew ${picoseconds(skew_ps)}`;
    return dme
      ? facts([
          ['Yours', figures(this.metrics)],
          ['DME', figures(dme)],
        ])
      : nothing;
  }
}
