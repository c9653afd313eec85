/** `<vt-bar>`: the workspaces, undo, and the ways out. Fires `dialog` and `theme`. */

import { css, html, nothing, svg } from 'lit';
import { property } from 'lit/decorators.js';
import {
  BookOpen,
  ClipboardCheck,
  Code,
  ExternalLink,
  GraduationCap,
  Library,
  Link,
  Moon,
  Redo2,
  Sun,
  Undo2,
  type IconNode,
} from 'lucide';
import { inputName } from '../core/job';
import type { Command, Job } from '../core/types';
import { element, emit, icon, iconButton } from '../ui/parts';
import '../ui/popup';
import type { Action } from '../ui/popup';
import { save, slug } from '../ui/save';
import { shared } from '../ui/styles';
import { startOf } from './job-changes';
import { manualUrl } from './manual';
import { workspaces } from './plugins';
import { SessionElement } from './session-element';
import { linkTo, saveJob, saveStandalone } from './sharing';
import type { Plugin } from './workspace';

export type DialogName = 'share' | 'embed' | 'lessons' | 'papers' | 'homework' | 'edit';

/** The dialogs that an embed hides or locks under another's name. */
const CONTROL_OF: Partial<Record<DialogName, string>> = {
  embed: 'share',
  papers: 'lessons',
  homework: 'lessons',
};

const LOGO = svg`<rect width="24" height="24" rx="6" fill="var(--vt-accent)" />
  <path d="M7 6v12M17 6v12M7 12h10M4.5 6h5M4.5 18h5M14.5 6h5M14.5 18h5" stroke="var(--vt-panel)" stroke-width="1.8" />`;

@element('vt-bar')
export class Bar extends SessionElement {
  static override styles = [
    shared,
    css`
      :host {
        display: flex;
        flex-wrap: wrap;
        align-items: center;
        gap: 0 2px;
        min-height: 48px;
        padding: 0 10px 0 16px;
        border-bottom: 1px solid var(--vt-line);
      }
      :host([embedded]) {
        min-height: 40px;
      }
      .brand {
        gap: 8px;
        margin-right: 22px;
        font-size: 15px;
        font-weight: 650;
        letter-spacing: -0.01em;
      }
      .brand svg {
        width: 22px;
        height: 22px;
      }
      nav {
        display: flex;
        align-self: stretch;
      }
      nav button {
        margin-bottom: -1px;
        padding: 0 12px;
        border: 0;
        border-bottom: 2px solid transparent;
        border-radius: 0;
        background: none;
        color: var(--vt-muted);
        outline-offset: -4px;
      }
      nav button[aria-current='true'],
      nav button[aria-current='true']:hover:enabled {
        border-color: var(--vt-accent);
        color: var(--vt-ink);
      }
      .rule {
        width: 1px;
        height: 18px;
        margin: 0 6px;
        background: var(--vt-line);
      }
      @container playground (width < 900px) {
        .text,
        .rule {
          display: none;
        }
        button:has(.text) {
          width: 32px;
          padding: 0;
        }
      }
      @container playground (width < 640px) {
        :host {
          gap: 0;
          padding: 4px 6px 0 12px;
        }
        .brand {
          margin-right: 0;
        }
        nav {
          order: 1;
          flex-basis: 100%;
          height: 38px;
        }
        nav button {
          flex: 1;
        }
        button.square,
        button:has(.text) {
          width: 30px;
        }
      }
    `,
  ];

  @property({ attribute: false }) plugin?: Plugin;
  @property({ type: Boolean }) embedded = false;
  @property({ type: Boolean }) dark = false;

  /** The job that each workspace was left with. */
  private readonly left = new Map<Command, Job>();

  override willUpdate() {
    this.left.set(this.session.job.command, this.session.job);
  }

  override render() {
    const { session, embedded } = this;
    const shown = (name: string, part: unknown) => (session.view.hidden.has(name) ? nothing : part);
    const ofJob = (name: string, part: unknown) =>
      session.view.place.study ? nothing : shown(name, part);
    const manual = manualUrl('index.html');
    const full = (name: string, part: unknown) => (embedded ? nothing : shown(name, part));
    return html` <span class="brand row"
        ><svg viewBox="0 0 24 24" aria-hidden="true">${LOGO}</svg>Voltree</span
      >
      ${workspaces.length > 1 ? full('workspaces', this.renderWorkspaces()) : nothing}
      <span class="grow"></span>
      ${ofJob(
        'undo',
        html`${iconButton(Undo2, 'Undo', () => session.undo(), { disabled: !session.document.history.canUndo || !session.view.allows('undo') })}
          ${iconButton(Redo2, 'Redo', () => session.redo(), { disabled: !session.document.history.canRedo || !session.view.allows('undo') })}<span
            class="rule"
          ></span>`,
      )}
      ${full('lessons', this.opener('lessons', GraduationCap, 'Lessons'))}
      ${full('lessons', this.opener('papers', Library, 'Papers'))}
      ${full('lessons', this.opener('homework', ClipboardCheck, 'Homework'))}
      ${full('lessons', manual ? iconButton(BookOpen, 'Manual', () => window.open(manual, '_blank', 'noopener')) : nothing)}
      ${ofJob('export', html`<vt-popup label="Export" labelled ?inert=${!session.view.allows('export')} .actions=${this.exports()}></vt-popup>`)}
      ${full('share', this.opener('embed', Code, 'Embed'))}
      ${shown('share', this.opener('share', Link, 'Share'))}
      ${full('theme', html`<span class="rule"></span>${iconButton(this.dark ? Sun : Moon, this.dark ? 'Light theme' : 'Dark theme', () => emit(this, 'theme', this.dark ? 'light' : 'dark'), { disabled: !session.view.allows('theme') })}`)}
      ${
        embedded
          ? shown(
              'share',
              iconButton(
                ExternalLink,
                'Open in the full playground',
                () =>
                  this.attempt(async () =>
                    window.open(await linkTo(session), '_blank', 'noopener'),
                  ),
                { disabled: !session.view.allows('share') },
              ),
            )
          : nothing
      }`;
  }

  private renderWorkspaces() {
    const { session } = this;
    const current = session.view.place.study ? undefined : session.job.command;
    const enter = (command: Command) => {
      if (!current) session.view.go({ study: undefined });
      if (command !== session.job.command)
        void session.open(async () => this.left.get(command) ?? (await startOf(command)));
    };
    return html`<nav aria-label="Workspaces">
      ${workspaces.map(
        ({ command, title }) =>
          html`<button
            aria-current=${command === current ? 'true' : 'false'}
            ?disabled=${!session.view.allows('workspaces')}
            @click=${() => enter(command)}
          >
            ${title}
          </button>`,
      )}
    </nav>`;
  }

  private opener(dialog: DialogName, shape: IconNode, label: string) {
    const disabled = !this.session.view.allows(CONTROL_OF[dialog] ?? dialog);
    return html`<button
      class="quiet"
      aria-label=${label}
      ?disabled=${disabled}
      @click=${() => emit(this, 'dialog', dialog)}
    >
      ${icon(shape)}<span class="text">${label}</span>
    </button>`;
  }

  private exports(): Action[] {
    const { session, plugin } = this;
    const { job } = session;
    const run = session.run?.job.command === job.command ? session.run : undefined;
    const formats =
      run && plugin
        ? [
            { format: 'json', label: 'Result', extension: 'json' },
            ...plugin.exports(run, session.view.place),
          ]
        : [];
    const stem = slug(inputName(run?.job ?? job).replace(/\.\w+$/, ''));
    return [
      ...formats.map(({ format, label, extension }) => ({
        label: `${label} (.${extension})`,
        act: () =>
          this.attempt(async () =>
            save(
              `${stem}-${run?.outcome.job.algo}.${extension}`,
              await session.export(format, run),
            ),
          ),
      })),
      {
        label: 'Job file (.json)',
        hint: 'Opens here, and with voltree run',
        act: () => saveJob(job),
      },
      {
        label: 'Playground in one file (.html)',
        hint: 'With this job; runs from disk',
        act: () => this.attempt(() => saveStandalone(session)),
      },
    ];
  }

  private attempt(act: () => Promise<unknown>) {
    act().catch((error: unknown) => this.session.fail(error));
  }
}
