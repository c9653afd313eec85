/** What the playground shows round its workspace, and the drops, pastes and keys that it takes. */

import { html, LitElement, nothing, type PropertyValues } from 'lit';
import { property, query, state } from 'lit/decorators.js';
import { classMap } from 'lit/directives/class-map.js';
import type { VoltreeError } from '../core/error';
import type { Session } from '../core/session';
import type { Command } from '../core/types';
import type { Imposed } from '../core/view-state';
import { announceThemeChange } from '../ui/palette';
import { shared } from '../ui/styles';
/** @internal Keeps the parts out of the published types. */
import './bar';
import type { DialogName } from './bar';
/** @internal */
import './controls';
import type { Dialog } from './dialogs/dialog';
import { openFiles } from './intake';
import { layout } from './layout';
import { loadPlugin } from './plugins';
/** @internal */
import './status';
import { isFirstVisit } from './welcome';
import type { Plugin, Workspace } from './workspace';

const DIALOGS = import.meta.glob<new () => Dialog>(['./dialogs/*.ts', '!./dialogs/dialog.ts'], {
  import: 'default',
});
const THREE_COLUMNS_PX = 1080;
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

export abstract class Frame extends LitElement {
  static override styles = [shared, layout];

  /** The compact form, for a place inside another page. */
  @property({ type: Boolean }) embed = false;
  /** `light` or `dark`; the reader's own choice if absent. */
  @property() theme?: string;
  /** A built-in lesson's name, or the URL of a lesson file. */
  @property() lesson?: string;
  /** A built-in study's name, or the URL of a study file. */
  @property() study?: string;
  /** The name of an assignment in the course, or an assignment's link or URL. */
  @property() assignment?: string;
  /** @internal Takes pastes and keys from the whole document. */
  ownsPage = false;

  /** @internal */
  @state() protected session?: Session;
  /** @internal Why there is no session. */
  @state() protected failure?: VoltreeError;
  /** @internal Whether the results hold the working or the controls of what is in the picture. */
  @state() protected explains = false;
  /** @internal */
  @state() protected imposed?: Imposed;
  @state() private welcomes = isFirstVisit();
  @state() private narrow = false;
  /** Whether the lessons' code has loaded. */
  @state() private teaches = false;
  /** Whether the studies' code has loaded. */
  @state() private studies = false;
  /** Whether the assignments' code has loaded. */
  @state() private assigns = false;
  @state() private dropping = false;
  @state() private dialog?: Dialog;
  @state() private shown?: { plugin: Plugin; workspace: Workspace };
  @query('input') private picker!: HTMLInputElement;

  private readonly opened = new Map<Command, Promise<NonNullable<Frame['shown']>>>();
  private connection?: AbortController;
  private readonly resizes = new ResizeObserver(
    () => (this.narrow = this.clientWidth < THREE_COLUMNS_PX),
  );

  /** @internal Starts the playground if it has not started. */
  protected abstract started(): Promise<Session>;

  override connectedCallback() {
    super.connectedCallback();
    const { signal } = (this.connection = new AbortController());
    const keys: GlobalEventHandlers = this.ownsPage ? document : this;
    keys.addEventListener('paste', (event) => this.paste(event), { signal });
    keys.addEventListener('keydown', (event) => this.key(event), { signal });
    systemIsDark.addEventListener('change', () => this.requestUpdate('theme', null), { signal });
    this.narrow = this.clientWidth < THREE_COLUMNS_PX;
    this.resizes.observe(this);
  }

  override disconnectedCallback() {
    super.disconnectedCallback();
    this.connection?.abort();
    this.resizes.disconnect();
  }

  /** @internal Shows the workspace of the session's job, loading it if need be. */
  protected async showWorkspace(session: Session) {
    const { command } = session.job;
    // The result may come before its workspace, and must not be shown to the last one's plug-in.
    if (this.shown?.workspace.command !== command) this.shown = undefined;
    const loading =
      this.opened.get(command) ??
      loadPlugin(command).then((plugin) => ({
        plugin,
        workspace: Object.assign(new plugin.Element(), { session, command }),
      }));
    this.opened.set(command, loading);
    const shown = await loading;
    if (command === session.job.command) this.shown = shown;
  }

  override render() {
    const { session } = this;
    const dark = this.theme ? this.theme === 'dark' : systemIsDark.matches;
    const classes = {
      frame: true,
      dark,
      compact: this.embed || this.narrow,
      teaching: this.lessonBeside && !this.study,
      explains: this.explains && !this.study,
      assigned: Boolean(this.assignment),
      studying: Boolean(this.study),
      'without-results': session?.view.hidden.has('results') ?? false,
    };
    return html`<div
      class=${classMap(classes)}
      role=${this.ownsPage ? 'main' : nothing}
      @dragover=${this.dragOver}
      @dragleave=${() => (this.dropping = false)}
      @drop=${this.drop}
    >
      ${this.ownsPage ? html`<h1 class="unseen">Voltree</h1>` : nothing}
      <input type="file" multiple hidden aria-label="Open file" @change=${this.picked} />
      ${session ? this.renderParts(session, dark) : html`<p class="waiting muted" role="status">${this.failure?.message ?? 'Loading Voltree…'}</p>`}
      ${this.dropping ? html`<div class="drop">Drop ${this.study ? 'the paper’s own inputs, or a study' : this.assignment ? 'your tree file, or your saved work' : this.shown?.plugin.accepts}</div>` : nothing}
    </div>`;
  }

  private renderParts(session: Session, dark: boolean) {
    return html` <vt-bar
        .session=${session}
        .plugin=${this.shown?.plugin}
        ?embedded=${this.embed}
        .dark=${dark}
        @dialog=${(event: CustomEvent<DialogName>) => this.openDialog(session, event.detail)}
        @theme=${(event: CustomEvent<string>) => (this.theme = event.detail)}
      ></vt-bar>
      ${this.study && this.studies ? html`<vt-study .session=${session} .source=${this.study} ?embedded=${this.embed} @choose=${() => this.picker.click()}></vt-study>` : nothing}
      ${this.study ? nothing : this.renderWork(session)} ${this.dialog}`;
  }

  private renderWork(session: Session) {
    const { plugin, workspace } = this.shown ?? {};
    const edit = () => this.openDialog(session, 'edit');
    return html`${this.lesson && this.teaches && !this.assignment ? html`<vt-lesson .session=${session}></vt-lesson>` : nothing}
      ${this.welcomes && this.ownsPage && !this.lesson && !this.assignment && !document.body.dataset.link ? html`<vt-welcome @close=${() => (this.welcomes = false)} @lesson=${this.openLesson}></vt-welcome>` : nothing}
      ${this.assignment && this.assigns ? html`<vt-assignment .session=${session} .source=${this.assignment} ?embedded=${this.embed} @impose=${(event: CustomEvent<Imposed>) => (this.imposed = event.detail)}></vt-assignment>` : nothing}
      <div class="controls">
        <vt-controls
          .session=${session}
          .plugin=${plugin}
          .compact=${this.embed || this.narrow}
          .folded=${this.lessonBeside}
          @choose=${() => this.picker.click()}
          @edit=${edit}
        ></vt-controls>
      </div>
      ${workspace}
      <vt-status .session=${session} @edit=${edit}></vt-status>`;
  }

  override updated(changed: PropertyValues) {
    if (changed.has('theme')) announceThemeChange();
    if (changed.has('lesson') && this.lesson)
      import('./lesson').then(
        () => (this.teaches = true),
        (error: unknown) => this.session?.fail(error),
      );
    if (changed.has('assignment') && this.assignment)
      import('../homework/panel').then(
        () => (this.assigns = true),
        (error: unknown) => this.session?.fail(error),
      );
    if (changed.has('study') && this.study)
      import('../studies/view').then(
        () => (this.studies = true),
        (error: unknown) => {
          this.study = undefined;
          this.session?.fail(error);
        },
      );
  }

  /** @internal */
  protected async openDialog(session: Session, name: DialogName) {
    const Definition = await DIALOGS[`./dialogs/${name}.ts`]?.().catch((error: unknown) =>
      session.fail(error),
    );
    if (!Definition) return;
    this.dialog = Object.assign(new Definition(), { session, plugin: this.shown?.plugin });
    this.dialog.addEventListener('close', () => (this.dialog = undefined));
    this.dialog.addEventListener('lesson', (event) => this.openLesson(event));
  }

  /** Starts the lesson that the event names from its first step, even if it is open already. */
  private openLesson(event: Event) {
    this.session?.view.go({ lesson: (event as CustomEvent<string>).detail, lessonStep: undefined });
  }

  /** In the compact form a lesson stands beside the picture, in the column of the results. */
  private get lessonBeside(): boolean {
    return (
      Boolean(this.lesson) &&
      !this.assignment &&
      (this.embed || this.narrow) &&
      !this.session?.view.hidden.has('results')
    );
  }

  private get takesFiles() {
    const allowed = Boolean(this.assignment) || (this.session?.view.allows('input') ?? true);
    return allowed && !this.dialog;
  }

  private take(files: File[]) {
    if (files.length === 0 || !this.takesFiles) return;
    const taker = this.renderRoot.querySelector('vt-study, vt-assignment');
    if (taker) return void taker.dispatchEvent(new CustomEvent('files', { detail: files }));
    const open = (session: Session) => openFiles(session, files);
    if (this.session) void open(this.session);
    else this.started().then(open, () => undefined);
  }

  private picked() {
    this.take([...(this.picker.files ?? [])]);
    // Otherwise choosing the same file again, after correcting it, would do nothing.
    this.picker.value = '';
  }

  private dragOver(event: DragEvent) {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    this.dropping = this.takesFiles;
  }

  private drop(event: DragEvent) {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    this.dropping = false;
    this.take([...event.dataTransfer.files]);
  }

  private paste(event: ClipboardEvent) {
    if (isTyping(event) || !event.clipboardData) return;
    const [files, text] = [
      [...event.clipboardData.files],
      event.clipboardData.getData('text/plain'),
    ];
    // Cells copied from a spreadsheet come with a picture of themselves; the text is the data.
    this.take(
      text.trim() && files.every(({ type }) => type.startsWith('image/'))
        ? [new File([text], 'pasted.txt')]
        : files,
    );
  }

  private key(event: KeyboardEvent) {
    const key = event.key.toLowerCase();
    if (
      !(event.ctrlKey || event.metaKey) ||
      !['z', 'y'].includes(key) ||
      isTyping(event) ||
      !this.session?.view.allows('undo')
    )
      return;
    event.preventDefault();
    if (key === 'y' || event.shiftKey) this.session.redo();
    else this.session.undo();
  }
}

function isTyping(event: Event) {
  const [target] = event.composedPath();
  return (
    target instanceof Element &&
    target.matches('textarea, input[type="text"], input[type="number"]')
  );
}
