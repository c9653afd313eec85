/** `<vt-marker>`: takes an assignment and its submissions, and shows the marks. Fires `done` when the dialog should close. */

import { css, html, nothing } from 'lit';
import { state } from 'lit/decorators.js';
import { Download } from 'lucide';
import type { Session } from '../core/session';
import { urgent } from '../core/thread';
import { SessionElement } from '../shell/session-element';
import { SideWork } from '../shell/side-work';
import { count, describeKey, messageOf, number, sentence } from '../ui/format';
import { element, emit, icon, menu } from '../ui/parts';
import { save, slug } from '../ui/save';
import { shared } from '../ui/styles';
import './answer';
import { assignmentOf } from './draft';
import { course, openAssignment, type Opened } from './files';
import { dropped, markAll, picked, type Handed, type Marked } from './marking';
import { figure, fileButton, homeworkStyles } from './parts';

/** Menu values that cannot be a name. */
const [OWN, DRAFT] = [' own', ' draft'];

interface Desk {
  choice: string;
  opened?: Opened;
  files: Handed[];
  marked?: Marked;
  row?: number;
}

/** They outlast the dialog, so that the lecturer can open an answer and come back. */
const desks = new WeakMap<Session, Desk>();

@element('vt-marker')
export class MarkerView extends SessionElement {
  static override styles = [
    shared,
    homeworkStyles,
    css`
      :host {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
        gap: 12px;
      }
      .columns {
        display: flex;
        flex-wrap: wrap;
        gap: 12px 28px;
        align-items: start;
      }
      .columns > * {
        flex: 1 1 300px;
        min-width: 0;
      }
      .columns > .wide {
        flex: 2 1 440px;
      }
      .end {
        align-items: end;
      }
      .scroll {
        max-height: 420px;
      }
      td button {
        min-height: 24px;
        padding: 0;
        border: 0;
        background: none;
        color: var(--vt-accent);
        text-align: left;
        white-space: normal;
      }
      td:not(.text) {
        white-space: nowrap;
      }
      td:nth-child(2) {
        min-width: 90px;
      }
      tr[aria-current='true'] {
        background: var(--vt-wash);
      }
      progress {
        accent-color: var(--vt-accent);
      }
    `,
  ];

  @state() private problem?: string;
  @state() private fraction = 0;
  private readonly work = new SideWork<void>(this);

  constructor() {
    super();
    this.addEventListener('dragover', (event) => event.preventDefault());
    this.addEventListener('drop', (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      dropped(event.dataTransfer).then((files) => this.add(files), this.fail);
    });
  }

  override connectedCallback() {
    super.connectedCallback();
    const { toMark } = this.session.view;
    if (toMark.length > 0) this.session.view.update({ toMark: [] });
    if (toMark.length > 0 || !this.desk.marked) this.add(picked([...toMark]));
  }

  private get desk(): Desk {
    return desks.get(this.session) ?? { choice: '', files: [] };
  }

  private change(part: Partial<Desk>) {
    desks.set(this.session, { ...this.desk, ...part });
    this.requestUpdate();
  }

  private readonly fail = (error: unknown) => (this.problem = messageOf(error));

  private choose(choice: string, opening: Promise<Opened>) {
    opening.then((opened) => this.restart({ choice, opened }), this.fail);
  }

  private add(added: Handed[]) {
    this.restart({ files: [...this.desk.files, ...added] });
  }

  private restart(part: Partial<Desk>) {
    this.change({ ...part, marked: undefined, row: undefined });
    [this.problem, this.fraction] = [undefined, 0];
    this.work.clear();
    const { opened, files } = this.desk;
    if (!opened || files.length === 0) return;
    this.work.start(async (signal) => {
      const marked = await markAll(opened, files, signal, (fraction) => (this.fraction = fraction));
      if (!signal.aborted) this.change({ marked });
    });
  }

  override render() {
    const { opened, files, marked } = this.desk;
    const problem = this.problem ?? this.work.error?.message;
    return html`<div class="columns">${this.renderAssignment()}${this.renderIntake()}</div>
      ${problem ? html`<p class="warning" role="alert">${messageOf(problem)}</p>` : nothing}
      ${files.length > 0 && !opened ? html`<p role="status">${count(files.length, 'file')} to mark. Choose the assignment.</p>` : nothing}
      ${this.work.busy ? html`<div class="row"><progress aria-label="Progress" value=${this.fraction}></progress><button @click=${() => this.restart({ files: [] })}>Stop</button></div>` : nothing}
      ${marked ? this.renderMarks(marked) : nothing}`;
  }

  private renderAssignment() {
    const { choice, opened } = this.desk;
    const draft = assignmentOf(this.session);
    const options = [
      ['', 'Choose…'] as const,
      ...(choice === OWN ? [[OWN, opened?.assignment.title || 'Your assignment'] as const] : []),
      ...(draft.goals.length + draft.questions.length || choice === DRAFT
        ? [
            [
              DRAFT,
              `The one that you set: ${(choice === DRAFT && opened ? opened.assignment : draft).title}`,
            ] as const,
          ]
        : []),
      ...[...course].map(([name, { title }]) => [name, title] as const),
    ];
    const choose = (name: string) => {
      if (name === DRAFT) this.choose(name, urgent.call('readAssignment', JSON.stringify(draft)));
      else if (course.has(name)) this.choose(name, openAssignment(name));
    };
    return html`<div class="stack">
      <div class="row end">
        <div class="grow">${menu('Assignment', options, choice, choose)}</div>
        ${fileButton('Open its file', ([file]) => this.choose(OWN, openAssignment(file!)))}
      </div>
      ${this.linkForm('Or its link', 'Use', (link) => this.choose(OWN, openAssignment(link)))}
    </div>`;
  }

  private renderIntake() {
    const add = (files: File[]) => this.add(picked(files));
    const addLinks = (text: string) =>
      this.add([{ path: `links ${this.desk.files.length + 1}`, file: new Blob([text]) }]);
    return html`<div class="stack wide">
      <div class="row wrap end">
        <p class="note grow">
          Drop the submissions here: files, a folder, or your course system’s zip. Nothing leaves
          your browser.
        </p>
        ${fileButton('Add files', add, { multiple: true })}${fileButton('Add a folder', add, { folder: true })}
      </div>
      ${this.linkForm('Or students’ links, one a line', 'Add links', addLinks)}
    </div>`;
  }

  private linkForm(label: string, action: string, take: (text: string) => void) {
    const submit = (event: SubmitEvent) => {
      event.preventDefault();
      const form = event.target as HTMLFormElement;
      take(form.querySelector('textarea')?.value.trim() ?? '');
      form.reset();
    };
    return html`<form class="row end" @submit=${submit}>
      <label class="field grow"><span>${label}</span><textarea rows="1" required></textarea></label>
      <button>${action}</button>
    </form>`;
  }

  private renderMarks(marked: Marked) {
    const { opened, gradebook, csv } = marked;
    const { goals, title } = opened.assignment;
    const { rows, max_points } = gradebook;
    const order = [...rows.keys()].sort(
      (a, b) => (rows[a]!.rank ?? rows.length + 1) - (rows[b]!.rank ?? rows.length + 1),
    );
    const current = this.desk.row ?? order[0];
    const failed = rows.filter(({ problem }) => problem).length;
    const line = (index: number) => {
      const { rank, student, points, problem, identical_to, notes, goals: marks } = rows[index]!;
      const remarks = [
        problem && sentence(problem),
        identical_to.length && `Identical to ${identical_to.join(', ')}.`,
        ...notes,
      ];
      return html`<tr aria-current=${index === current ? 'true' : 'false'}>
        <td>${rank ?? '–'}</td>
        <td class="text">
          <button @click=${() => this.change({ row: index })}>${student || 'No name'}</button>
        </td>
        <td><b>${number(points, 4)}</b></td>
        ${goals.map(({ metric }, goal) => {
          const { value, met } = marks[goal] ?? {};
          return html`<td class=${met ? 'good' : 'muted'}>
            ${value == null ? '–' : figure(metric, value)}${met ? '\u00a0✓' : ''}
          </td>`;
        })}
        <td class="text">${remarks.filter(Boolean).join(' ')}</td>
      </tr>`;
    };
    // Without the byte-order mark Excel misreads names outside ASCII.
    const saveCsv = () => save(`${slug(title)}-marks.csv`, `\ufeff${csv}`, 'text/csv');
    return html`<div class="columns">
      <div class="stack wide">
        <div class="row wrap">
          <p class="grow" role="status">
            ${count(rows.length, 'submission')}, out of
            ${count(max_points, 'point')}.${failed ? ` ${failed} could not be run.` : ''}
          </p>
          <button class="quiet" @click=${() => this.restart({ files: [] })}>Clear</button>
          <button class="primary" @click=${saveCsv}>${icon(Download)} Gradebook CSV</button>
        </div>
        <div class="scroll" tabindex="0" role="group" aria-label="Marks">
          <table aria-label="Leaderboard">
            <thead>
              <tr>
                <th>Rank</th>
                <th class="text">Student</th>
                <th>Points</th>
                ${goals.map(({ metric }) => html`<th>${describeKey(metric).label}</th>`)}
                <th class="text">Remarks</th>
              </tr>
            </thead>
            <tbody>
              ${order.map(line)}
            </tbody>
          </table>
        </div>
      </div>
      ${current === undefined ? nothing : html`<vt-answer .session=${this.session} .marked=${marked} .row=${current} @done=${() => emit(this, 'done', null)}></vt-answer>`}
    </div>`;
  }
}
