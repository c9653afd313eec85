/** `<vt-compare>`: pinned runs beside the present one. */

import { css, html, nothing, type PropertyValues } from 'lit';
import { property } from 'lit/decorators.js';
import { PinOff, Undo2 } from 'lucide';
import { sameJob } from '../core/job';
import { pool } from '../core/thread';
import type { Job } from '../core/types';
import { SessionElement } from '../shell/session-element';
import { SideWork } from '../shell/side-work';
import { Camera } from '../ui/canvas/view';
import { element, iconButton, memo } from '../ui/parts';
import { shared } from '../ui/styles';
import '../ui/table';
import { operatingPoint } from './cards';
import './die';
import { differences, differingSettings, heldEqual, LETTERS, type Setting } from './differences';
import { extent, Model, union, type ClockRun } from './model';
import { pinnedRuns, togglePin } from './pins';

const inWords = new Intl.ListFormat('en-GB');

@element('vt-compare')
export class Compare extends SessionElement {
  static override styles = [
    shared,
    css`
      :host {
        display: grid;
        grid-template: minmax(300px, 1fr) auto auto / minmax(0, 1fr);
        overflow: auto;
      }
      .dies {
        display: grid;
        grid-template-columns: 1fr 1fr;
        grid-auto-rows: minmax(0, 1fr);
        gap: 1px;
        background: var(--vt-line);
      }
      .dies > * {
        min-width: 0;
        background: var(--vt-stage);
      }
      .dies > :last-child:nth-child(3) {
        grid-column: span 2;
      }
      .name {
        max-width: 100%;
        min-height: 36px;
        padding: 0 2px 0 8px;
        gap: 0;
      }
      .name .grow {
        margin: 0 6px;
        overflow: hidden;
        text-overflow: ellipsis;
        white-space: nowrap;
      }
      .empty {
        display: grid;
        place-content: center;
        padding: 24px;
        text-align: center;
      }
      .settings {
        display: grid;
        gap: 6px;
        padding: 8px 16px;
        border-top: 1px solid var(--vt-line);
        background: var(--vt-panel);
        font-size: 12px;
      }
      .settings ul {
        display: flex;
        flex-wrap: wrap;
        gap: 2px 16px;
        list-style: none;
      }
      .unfair {
        padding: 6px 6px 6px 10px;
        border-radius: 6px;
        background: var(--vt-alarm);
      }
      .unfair p {
        flex: 1 1 200px;
      }
      .unfair button {
        white-space: normal;
      }
      vt-table {
        --table-height: 190px;
        padding: 6px 16px 4px;
        border-top: 1px solid var(--vt-line);
        background: var(--vt-panel);
      }
      @container playground (width < 640px) {
        :host {
          display: flex;
          flex-direction: column;
        }
        .settings,
        vt-table {
          --table-height: 150px;
          order: -1;
        }
        .dies {
          grid-template-columns: minmax(0, 1fr);
          grid-auto-rows: 230px;
        }
        .dies > :last-child:nth-child(3) {
          grid-column: auto;
        }
      }
    `,
  ];

  @property({ attribute: false }) run!: ClockRun;
  /** The pinned jobs. Those that came with a link or a reload are run here. */
  @property({ attribute: false }) pins: readonly Job[] = [];

  private readonly camera = new Camera();
  private readonly work = new SideWork<void>(this);
  private readonly compared = memo((...runs: (ClockRun | undefined)[]) => {
    const shown = runs.filter((run) => run !== undefined);
    const settings = differingSettings(shown, this.session.catalog);
    const spreadsPs = shown.map((each) => extent(Model.of(each).latenessPs)[1]);
    return {
      runs: shown,
      settings,
      shade: { arrivalUpToPs: Math.max(...spreadsPs) },
      bounds: shown.map((each) => Model.of(each).bounds).reduce(union),
      table: differences(shown, settings),
    };
  });

  override willUpdate(changed: PropertyValues<this>) {
    const missing = this.pins.filter((job) => !pinnedRuns.has(job));
    if (missing.length === 0 || (!changed.has('pins') && (this.work.busy || this.work.error)))
      return;
    this.work.start(async (signal) => {
      const run = async (job: Job) =>
        pinnedRuns.set(job, { ...(await pool.call('complete', { job }, signal)), job } as ClockRun);
      await Promise.all(missing.map(run));
    });
  }

  override render() {
    const { session, pins, run: present, work } = this;
    const isPinned = pins.some((job) => pinnedRuns.has(job) && sameJob(job, present.job));
    const { runs, settings, shade, bounds, table } = this.compared(
      ...Array.from(
        { length: LETTERS.length - 1 },
        (_, index) => pins[index] && pinnedRuns.get(pins[index]),
      ),
      isPinned ? undefined : present,
    );
    const hint = work.busy
      ? 'Running the pinned jobs…'
      : pins.length
        ? 'Now change the method or a setting: the new run appears here.'
        : 'Pin this run, then change the method or a setting to see the two side by side.';
    const modelOf = (run: ClockRun) =>
      session.view.place.straight ? Model.of(run).straightened : Model.of(run);
    return html`<div class="dies">
        ${runs.map(
          (run, index) =>
            html`<vt-die
              plain
              label="Run ${LETTERS[index]}"
              .model=${modelOf(run)}
              .camera=${this.camera}
              .bounds=${bounds}
              .shade=${shade}
            >
              <div slot="tools" class="name floating row">
                <span class="badge strong">${LETTERS[index]}</span>
                <span class="grow">${titleOf(run, index, settings)}</span>
                ${sameJob(run.job, present.job) ? nothing : iconButton(Undo2, `Go back to run ${LETTERS[index]}`, () => session.load(run.job))}
                ${pins.includes(run.job) ? iconButton(PinOff, `Unpin run ${LETTERS[index]}`, () => togglePin(session, run)) : nothing}
              </div></vt-die
            >`,
        )}
        ${runs.length < 2 ? html`<p class="empty muted">${hint}</p>` : nothing}
      </div>
      ${this.renderSettings(runs, settings)}
      <vt-table label="Differences" .table=${table}></vt-table>`;
  }

  private renderSettings(runs: ClockRun[], settings: Setting[]) {
    const { session, work } = this;
    if (settings.length === 0 && !work.error) return html`<span></span>`;
    const unfair = settings
      .filter((setting) => setting.unfair)
      .map(({ name }) => name.toLowerCase());
    const allowed = ['technology', 'clock_vdd', 'frequency_mhz'].every((name) =>
      session.view.allows(name),
    );
    const unpin = () => session.view.go({ pins: this.pins.filter((job) => pinnedRuns.has(job)) });
    return html`<div class="settings">
      <ul aria-label="Settings that differ">
        ${settings.map(({ name, values }) => html`<li><span class="muted">${name}:</span> ${values.join(' → ')}</li>`)}
      </ul>
      ${
        work.error
          ? html`<div class="unfair row wrap">
              <p>A pinned job failed: ${work.error.message}</p>
              <button @click=${unpin}>Unpin it</button>
            </div>`
          : nothing
      }
      ${
        unfair.length
          ? html`<div class="unfair row wrap">
              <p>These runs differ in ${inWords.format(unfair)}, which moves the figures too.</p>
              <button ?disabled=${!allowed} @click=${() => this.holdEqual(runs[0]!)}>
                Use A’s technology, supply and frequency for all
              </button>
            </div>`
          : nothing
      }
    </div>`;
  }

  private holdEqual(first: ClockRun) {
    const { session } = this;
    const equal = (run: ClockRun) => heldEqual(run, first, session.catalog);
    session.view.go({
      pins: this.pins.map((job) => (pinnedRuns.has(job) ? equal(pinnedRuns.get(job)!) : job)),
    });
    const present = equal(this.run);
    if (present !== this.run.job) session.load(present);
  }
}

function titleOf({ outcome }: ClockRun, index: number, settings: Setting[]): string {
  const own = settings.map(({ name, values, selfEvident }) =>
    selfEvident ? values[index] : `${name}: ${values[index]}`,
  );
  return own.join(', ') || `${outcome.job.algo}, ${operatingPoint(outcome)}`;
}
