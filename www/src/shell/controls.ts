/** `<vt-controls>`: the input, the method, the technology and the parameters, from the catalog. */

import { html, nothing } from 'lit';
import { property } from 'lit/decorators.js';
import { keyed } from 'lit/directives/keyed.js';
import { live } from 'lit/directives/live.js';
import { Dices, FilePen, FolderOpen, X } from 'lucide';
import { newSeed } from '../../generated/wasm/voltree';
import { inputFile, inputName } from '../core/job';
import type { Method, Param } from '../core/types';
import { withTerms } from '../ui/glossary';
import { element, emit, icon, iconButton, menu, valueOf } from '../ui/parts';
import { shared } from '../ui/styles';
import { controlsStyles } from './controls-styles';
import { withInput, withoutTree, withTechnology } from './job-changes';
import { manualLink } from './manual';
import { paramControl } from './param-control';
import { SessionElement } from './session-element';
import type { Plugin } from './workspace';

/** Menu values that cannot be a name. */
const OWN_FILE = ' file';
const UPLOAD = ' upload';

@element('vt-controls')
export class Controls extends SessionElement {
  static override styles = [shared, controlsStyles];

  @property({ attribute: false }) plugin?: Plugin;
  /** One strip with the rest folded away, in place of a column. */
  @property({ type: Boolean }) compact = false;

  /** The strip folded into one line, to leave the room to a lesson. */
  @property({ type: Boolean }) folded = false;

  private revealed = false;

  override render() {
    const params = this.session.method?.params.filter(({ key }) => this.shows(key)) ?? [];
    let primary = (this.plugin?.primary ?? []).flatMap((key) =>
      params.filter((param) => param.key === key),
    );
    const { view } = this.session;
    // What an assignment lets a student change comes first.
    if (view.place.assignment)
      primary = [...new Set([...params.filter(({ key }) => view.allows(key)), ...primary])];
    const others = params.filter((param) => !primary.includes(param));
    if (!this.compact) return this.renderColumn(primary, others);
    const strip = this.renderStrip(primary, others);
    if (!this.folded || strip === nothing) return strip;
    return html`<details class="fold">
      <summary>Design, method and settings</summary>
      ${strip}
    </details>`;
  }

  private renderColumn(primary: Param[], others: Param[]) {
    const card = (name: string, heading: string, body: () => unknown) =>
      this.shows(name)
        ? html`<section class="card">
            <h2>${heading}</h2>
            ${body()}
          </section>`
        : nothing;
    return html` ${card(
      'input',
      'Design',
      () =>
        html`${this.renderInputMenu()}${this.renderInputTools()}
          <p class="note">
            Or drop or paste ${this.plugin?.accepts}. Nothing leaves your browser.
          </p>`,
    )}
    ${card('method', 'Method', () => html`${this.renderMethodMenu()}${this.renderAbout()}`)}
    ${card(
      'settings',
      'Settings',
      () =>
        html`${this.renderTechnology()}${this.renderParams(primary)}
        ${
          others.length
            ? html`<details ?open=${this.atFault(others)}>
                <summary>More settings</summary>
                ${this.renderParams(others)}
              </details>`
            : nothing
        }`,
    )}`;
  }

  private renderStrip([first, ...primary]: Param[], others: Param[]) {
    const [input, method, settings] = ['input', 'method', 'settings'].map((name) =>
      this.shows(name),
    );
    if (!input && !method && !settings) return nothing;
    return html`<div class="strip">
      ${
        input
          ? html`<div class="row end">
              <div class="grow">${this.renderInputMenu()}</div>
              ${iconButton(FolderOpen, 'Open file', () => emit(this, 'choose', null), { disabled: !this.session.view.allows('input') })}
            </div>`
          : nothing
      }
      ${method ? this.renderMethodMenu() : nothing}
      ${settings && first ? this.renderParam(first) : nothing}
      <details ?open=${this.atFault([...primary, ...others])}>
        <summary>More</summary>
        <div class="stack">
          ${method ? this.renderAbout() : nothing}
          ${settings ? html`${this.renderTechnology()}${this.renderParams([...primary, ...others])}` : nothing}
          ${input ? this.renderInputTools() : nothing}
        </div>
      </details>
    </div>`;
  }

  /** Whether one of these has caused an error. Its section then opens, and stays open. */
  private atFault(params: Param[]) {
    return (this.revealed ||= params.some(({ key }) => key === this.session.error?.param));
  }

  private shows(name: string) {
    return !this.session.view.hidden.has(name);
  }

  private get examples() {
    const { catalog, job, methods } = this.session;
    return catalog.examples
      .filter(
        ({ command, name }) =>
          command === job.command || methods.some(({ example }) => example === name),
      )
      .toSorted((a, b) => Number(b.command === job.command) - Number(a.command === job.command))
      .filter(({ name }, index, all) => all.findIndex((other) => other.name === name) === index);
  }

  private renderInputMenu() {
    const { session } = this;
    const { input } = session.job;
    const kept = 'text' in input ? session.job : session.document.ownWork;
    const own = kept ? [[OWN_FILE, inputName(kept)] as const] : [];
    const options = [...own, ...this.examples.map(({ name, title }) => [name, title] as const)];
    const choose = (example: string) =>
      example === OWN_FILE && kept
        ? session.load(kept)
        : session.open((job) => withInput(job, { example }));
    return menu('Design', options, 'example' in input ? input.example : OWN_FILE, choose, {
      disabled: !session.view.allows('input'),
      bare: !this.compact,
    });
  }

  private renderInputTools() {
    const { session } = this;
    const { job } = session;
    const disabled = !session.view.allows('input');
    const editable = inputFile(job) ?? session.run?.job.command === job.command;
    return html`${this.renderSize(disabled)}
      ${job.attachments?.map(
        (file) =>
          html`<div class="row">
            <span class="grow file">+ ${file.name}</span>
            ${iconButton(X, `Remove ${file.name}`, () => session.load({ ...job, attachments: job.attachments?.filter((other) => other !== file) }), { disabled })}
          </div>`,
      )}
      <div class="row">
        ${this.compact ? nothing : html`<button class="grow" ?disabled=${disabled} @click=${() => emit(this, 'choose', null)}>${icon(FolderOpen)} Open file</button>`}
        ${editable && this.shows('edit') ? html`<button class="grow" ?disabled=${disabled || !session.view.allows('edit')} @click=${() => emit(this, 'edit', null)}>${icon(FilePen)} Edit as text</button>` : nothing}
      </div>`;
  }

  private renderSize(disabled: boolean) {
    const { session } = this;
    const { input } = session.job;
    if (!('example' in input)) return nothing;
    const size = this.examples.find(({ name }) => name === input.example)?.size;
    if (size == null) return nothing;
    const change = (patch: object) =>
      session.load({ ...withoutTree(session.job), input: { ...input, ...patch } });
    const whole = (label: string, key: 'size' | 'seed', value: number | undefined) =>
      html`<label class="field grow"
        ><span>${label}</span>
        <input
          type="number"
          min="0"
          max="4294967295"
          placeholder="default"
          .value=${String(value ?? '')}
          ?disabled=${disabled}
          @change=${(event: Event) => (event.target as HTMLInputElement).reportValidity() && change({ [key]: valueOf(event) ? Number(valueOf(event)) : undefined })}
      /></label>`;
    return html`<div class="row end">
      ${whole('Size', 'size', input.size ?? size)}${whole('Design seed', 'seed', input.seed)}
      ${iconButton(Dices, 'New random design', () => change({ seed: newSeed() }), { disabled })}
    </div>`;
  }

  private renderMethodMenu() {
    const { methods, method } = this.session;
    const groups = [...new Set(methods.map(({ group }) => group))];
    const option = ({ name, title }: Method) =>
      html`<option value=${name} .selected=${live(name === method?.name)}>${title}</option>`;
    return html`<label class="field"
      ><span class=${this.compact ? '' : 'unseen'}>Method</span>
      <select
        aria-label="Method"
        ?disabled=${!this.session.view.allows('method')}
        @change=${(event: Event) => this.chooseMethod(valueOf(event))}
      >
        ${groups.map((group) => html`<optgroup label=${group}>${methods.filter((each) => each.group === group).map(option)}</optgroup>`)}
      </select></label
    >`;
  }

  private chooseMethod(algo: string) {
    const { session } = this;
    const [from, to] = [session.method, session.methods.find(({ name }) => name === algo)];
    session.view.go({ step: undefined });
    session.load(
      from && to
        ? session.document.parked.changeMethod(session.job, from, to)
        : { ...session.job, algo },
    );
  }

  private renderAbout() {
    const { session } = this;
    const { method, job } = session;
    if (!method) return nothing;
    const offers =
      session.view.allows('input') &&
      !('example' in job.input && job.input.example === method.example);
    const showExample = () =>
      session.open((current) => withInput(current, { example: method.example }));
    return html`<p class="note">${withTerms(method.summary)} ${manualLink(method)}</p>
      ${this.plugin?.usesTechnology && method.tech && !job.tech ? html`<p class="note">It runs in <b>${method.tech}</b>, like its paper, unless you choose a technology.</p>` : nothing}
      ${method.paper_tech && method.paper_tech === job.tech ? html`<p class="note"><b>${method.paper_tech}</b> is its paper’s own model of a cell. Choose <b>${method.tech}</b> to see what transistors do.</p>` : nothing}
      ${method.citation ? html`<p class="note"><cite>${method.citation}</cite></p>` : nothing}
      ${offers ? html`<button class="link" @click=${showExample}>Open this method’s example</button>` : nothing}`;
  }

  private renderTechnology() {
    const { session } = this;
    const { catalog, job, run } = session;
    if (!this.plugin?.usesTechnology || !this.shows('technology')) return nothing;
    const own = typeof job.tech === 'object' ? [[OWN_FILE, job.tech.name] as const] : [];
    const presets = catalog.presets.map(({ name, title }) => [name, title] as const);
    const settled =
      run?.job.command === job.command && !run.job.tech
        ? this.plugin.settled?.('technology', run)
        : undefined;
    const usual = settled?.value;
    const options = [
      ['', usual ? `${usual} (auto)` : 'Automatic'] as const,
      ...presets,
      ...own,
      [UPLOAD, 'Technology or Liberty file…'] as const,
    ];
    const choose = (name: string) => {
      if (name !== UPLOAD) return session.load(withTechnology(job, name || undefined));
      this.requestUpdate();
      emit(this, 'choose', null);
    };
    return menu(
      'Technology',
      options,
      typeof job.tech === 'object' ? OWN_FILE : (job.tech ?? ''),
      choose,
      { disabled: !session.view.allows('technology') },
    );
  }

  private renderParams(params: Param[]) {
    return html`<div class="params">${params.map((param) => this.renderParam(param))}</div>`;
  }

  private renderParam(param: Param) {
    const { run, job } = this.session;
    const settled =
      run?.job.command === job.command ? this.plugin?.settled?.(param.key, run) : undefined;
    return keyed(param.key, paramControl(this.session, param, settled));
  }
}
