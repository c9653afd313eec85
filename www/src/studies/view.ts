/**
 * `<vt-study>`: runs a study, and shows our figures beside the paper's.
 * It fires `choose` to ask for files, and takes them as a `files` event.
 */

import { css, html, nothing, type PropertyValues } from 'lit';
import { property, state } from 'lit/decorators.js';
import { FolderOpen, X } from 'lucide';
import type { StudyPoint } from '../../generated/types/StudyPoint';
import type { StudyResult } from '../../generated/types/StudyResult';
import type { StudyInput } from '../core/engine';
import { Cancelled, VoltreeError } from '../core/error';
import { Thread, type Answer } from '../core/thread';
import type { JobFile, Progress } from '../core/types';
import { decode } from '../shell/files';
import { SessionElement } from '../shell/session-element';
import '../ui/chart';
import type { Datum } from '../ui/chart';
import { element, emit, icon, iconButton } from '../ui/parts';
import '../ui/popup';
import { save, slug } from '../ui/save';
import { shared } from '../ui/styles';
import { claimsTable, pointsTable, tableStyles } from './claims';
import { builtInStudies, studyText } from './files';

type Finished = Answer<'runStudy'> & { input: StudyInput };

/** So that coming back from one of a study's jobs is instant, and keeps the user's files. */
const finishedStudies = new Map<string, Finished>();

@element('vt-study')
export class StudyView extends SessionElement {
  static override styles = [
    shared,
    tableStyles,
    css`
      :host {
        overflow: auto;
        padding: 16px 20px 24px;
      }
      article {
        max-width: 1240px;
        margin: auto;
      }
      header h2 {
        font-size: 18px;
      }
      .columns {
        display: grid;
        grid-template-columns: repeat(auto-fit, minmax(min(100%, 420px), 1fr));
        gap: 16px 32px;
        align-items: start;
        margin-top: 8px;
      }
      vt-chart {
        --chart-height: 300px;
      }
      .assumptions {
        padding-left: 18px;
      }
      progress {
        accent-color: var(--vt-accent);
      }
      [role='alert'] {
        padding: 8px 12px;
        border-radius: 6px;
        background: var(--vt-alarm);
        overflow-wrap: anywhere;
      }
    `,
  ];

  /** A built-in study's name, or the address of a study file. */
  @property() source = '';
  @property({ type: Boolean }) embedded = false;
  @state() private finished?: Finished;
  @state() private progress?: Progress;
  @state() private error?: VoltreeError;

  private readonly thread = new Thread('whole');
  /** Counts the runs, so that one which was overtaken can tell. */
  private runs = 0;

  constructor() {
    super();
    this.addEventListener('files', (event) => this.take((event as CustomEvent<File[]>).detail));
  }

  override disconnectedCallback() {
    super.disconnectedCallback();
    this.stop();
  }

  override willUpdate(changed: PropertyValues<this>) {
    if (!changed.has('source')) return;
    this.stop();
    this.error = undefined;
    this.finished = finishedStudies.get(this.source);
    if (!this.finished) void this.run([]);
  }

  override render() {
    const { finished, progress, error } = this;
    const about = finished?.result ?? builtInStudies.find(({ name }) => name === this.source);
    const close = () => this.session.view.go({ study: undefined });
    return html`<article class="stack" aria-busy=${progress ? 'true' : 'false'}>
      <header class="row">
        <div class="grow">
          <h2>${about?.title ?? 'Study'}</h2>
          <p class="note"><cite>${about?.source}</cite></p>
        </div>
        ${finished ? this.renderExports(finished) : nothing}
        ${this.embedded ? nothing : iconButton(X, 'Close the study', close)}
      </header>
      <p>${about?.text}</p>
      ${error ? html`<p role="alert">${error.message}</p>` : nothing}
      ${progress ? this.renderProgress(progress) : nothing}
      ${finished ? this.renderResult(finished) : nothing}
      ${finished || progress ? nothing : html`<p><button @click=${() => this.run([])}>Run the study</button></p>`}
    </article>`;
  }

  private renderProgress({ stage, fraction }: Progress) {
    return html`<div class="row">
      <progress aria-label="Progress" value=${fraction}></progress>
      <button @click=${() => this.stop()}>Stop</button><span class="muted">${stage}</span>
    </div>`;
  }

  private renderExports({ result, csv, input }: Finished) {
    const stem = slug(result.name);
    const actions = [
      { label: 'Every figure (.csv)', act: () => save(`${stem}.csv`, csv, 'text/csv') },
      {
        label: 'Result (.json)',
        act: () => save(`${stem}.result.json`, JSON.stringify(result), 'application/json'),
      },
      {
        label: 'Study file (.json)',
        hint: 'Change it, and drop it on the page',
        act: () => save(`${stem}.json`, input.text, 'application/json'),
      },
    ];
    const { view } = this.session;
    return view.allows('export')
      ? html`<vt-popup label="Export" labelled .actions=${actions}></vt-popup>`
      : nothing;
  }

  private renderResult({ result, input }: Finished) {
    const opens = this.session.view.allows('input');
    const open = (point?: StudyPoint) => opens && point && this.open(input, point);
    const pick = ({ detail: { series, index } }: CustomEvent<Datum>) =>
      open(result.points[result.chart_points[series]?.[index] ?? -1]);
    return html`<div class="columns">
      <div class="stack">
        <vt-chart
          heading=${result.title}
          .chart=${result.chart}
          ?pickable=${opens}
          @pick=${pick}
        ></vt-chart>
        ${opens ? html`<p class="note">Click one of our bars or points to open its job.</p>` : nothing}
        ${this.renderInputs(result)}
        ${
          result.assumptions.length
            ? html`<h3>Assumptions</h3>
                <ul class="assumptions note">
                  ${result.assumptions.map((text) => html`<li>${text}</li>`)}
                </ul>`
            : nothing
        }
      </div>
      <div class="stack">
        ${claimsTable(result)}
        <details>
          <summary>All ${result.points.length} jobs</summary>
          ${pointsTable(result, opens ? open : undefined)}
        </details>
      </div>
    </div>`;
  }

  private renderInputs({ stand_ins, own_inputs }: StudyResult) {
    const asks = stand_ins.length > 0 && this.session.view.allows('input');
    return html`${own_inputs.length ? html`<p>It ran on your ${own_inputs.join(', ')}.</p>` : nothing}
    ${stand_ins.length ? html`<p>Generated inputs stand in for ${stand_ins.join(', ')}.</p>` : nothing}
    ${asks ? html`<p><button @click=${() => emit(this, 'choose', null)}>${icon(FolderOpen)} Add the real files</button></p>` : nothing}`;
  }

  private stop() {
    this.runs += 1;
    this.thread.stop();
    this.progress = undefined;
  }

  private async run(files: JobFile[]) {
    this.stop();
    const { source, runs } = this;
    [this.error, this.progress] = [undefined, { stage: 'Starting', fraction: 0 }];
    try {
      const input = { text: this.finished?.input.text ?? (await studyText(source)), files };
      if (runs !== this.runs) return;
      const answer = await this.thread.call('runStudy', input, (news) => {
        if ('progress' in news) this.progress = news.progress;
      });
      finishedStudies.set(source, (this.finished = { ...answer, input }));
    } catch (error) {
      if (runs === this.runs) this.fail(error);
    }
    if (runs === this.runs) this.progress = undefined;
  }

  /** A study file opens. Other files are the paper's own inputs, and join those given before. */
  private take(files: File[]) {
    Promise.all(files.map(decode)).then(
      (decoded) => {
        const study = files[decoded.findIndex(({ kind }) => kind === 'study')];
        if (study && files.length === 1)
          this.session.view.go({ study: URL.createObjectURL(study) });
        else
          void this.run([
            ...(this.finished?.input.files ?? []),
            ...decoded.map(({ file }) => file),
          ]);
      },
      (error: unknown) => this.fail(error),
    );
  }

  private async open(input: StudyInput, point: StudyPoint) {
    this.stop();
    try {
      const job = await this.thread.call('studyJob', { ...input, point });
      this.session.view.update({ place: {} });
      await this.session.open(() => Promise.resolve(job));
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown) {
    if (!(error instanceof Cancelled)) this.error = VoltreeError.from(error);
  }
}
