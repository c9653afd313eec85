import { css, html, nothing } from 'lit';
import { state } from 'lit/decorators.js';
import { adapt } from '../../homework/draft';
import { course, openAssignment } from '../../homework/files';
import '../../homework/marker';
import '../../homework/setter';
import type { Session } from '../../core/session';
import { element } from '../../ui/parts';
import { manualUrl } from '../manual';
import { Dialog } from './dialog';

const TABS = { course: 'The course', set: 'Set', mark: 'Mark' } as const;
type Tab = keyof typeof TABS;

/** The dialog opens where it was left. */
const lastTabs = new WeakMap<Session, Tab>();

@element('vt-homework')
export default class HomeworkDialog extends Dialog {
  static override styles = [
    Dialog.styles,
    css`
      :host {
        --dialog-width: 1120px;
      }
      dialog {
        margin-top: min(6dvh, 48px);
        max-height: calc(100dvh - min(6dvh, 48px) - 8px);
      }
      ol {
        display: grid;
        grid-template-columns: repeat(auto-fill, minmax(min(100%, 300px), 1fr));
        gap: 8px;
        list-style: none;
      }
      li {
        display: grid;
        grid-template-rows: auto 1fr auto;
        gap: 4px;
        padding: 10px 12px;
        border: 1px solid var(--vt-line);
        border-radius: 8px;
      }
      li .note {
        display: -webkit-box;
        align-self: start;
        overflow: hidden;
        -webkit-box-orient: vertical;
        -webkit-line-clamp: 2;
      }
    `,
  ];

  protected readonly heading = 'Homework';
  @state() private tab: Tab = 'course';

  override connectedCallback() {
    super.connectedCallback();
    this.show(this.session.view.toMark.length ? 'mark' : (lastTabs.get(this.session) ?? 'course'));
  }

  private show(tab: Tab) {
    lastTabs.set(this.session, (this.tab = tab));
  }

  protected renderBody() {
    const { session, tab } = this;
    const guide = manualUrl('teaching.html');
    const button = (name: Tab) =>
      html`<button
        class="quiet"
        aria-pressed=${name === tab ? 'true' : 'false'}
        @click=${() => this.show(name)}
      >
        ${TABS[name]}
      </button>`;
    return html`<div class="row">
        <div class="row grow" role="group" aria-label="Parts">
          ${(Object.keys(TABS) as Tab[]).map(button)}
        </div>
        ${guide ? html`<a href=${guide} target="_blank" rel="noopener">Guide for lecturers</a>` : nothing}
      </div>
      ${tab === 'course' ? this.renderCourse() : nothing}
      ${tab === 'set' ? html`<vt-setter .session=${session} @done=${() => this.close()}></vt-setter>` : nothing}
      ${tab === 'mark' ? html`<vt-marker .session=${session} @done=${() => this.close()}></vt-marker>` : nothing}`;
  }

  private renderCourse() {
    const { session } = this;
    const start = (assignment: string) => {
      session.view.update({ place: { assignment } });
      this.close();
    };
    const set = (name: string) =>
      this.awaitOrClose(openAssignment(name), ({ assignment }) => {
        session.view.update({ place: {} });
        adapt(session, assignment);
        this.show('set');
      });
    return html`<p class="muted">
        These follow the lessons. Do one yourself, or set it for a class, as it is or changed.
      </p>
      <ol>
        ${[...course].map(
          ([name, { title, text }], index) =>
            html`<li>
              <h3>${index + 1}. ${title}</h3>
              <p class="note">${text}</p>
              <div class="row">
                <button aria-label="Do it: ${title}" @click=${() => start(name)}>Do it</button>
                <button class="quiet" aria-label="Set it: ${title}" @click=${() => set(name)}>
                  Set it
                </button>
              </div>
            </li>`,
        )}
      </ol>`;
  }
}
