/** `<vt-popup>`: a button that opens a short list of actions. */

import { css, html, LitElement, nothing } from 'lit';
import { property, query } from 'lit/decorators.js';
import { Download, type IconNode } from 'lucide';
import { element, icon } from './parts';
import { shared } from './styles';

export interface Action {
  label: string;
  hint?: string;
  act: () => unknown;
}

const MARGIN_PX = 6;

@element('vt-popup')
export class Popup extends LitElement {
  static override styles = [
    shared,
    css`
      :host {
        display: inline-flex;
      }
      [popover] {
        inset: auto;
        margin: 0;
        padding: 4px;
        max-width: min(320px, 96vw);
        max-height: 80vh;
        color: inherit;
        box-shadow: 0 6px 24px rgb(0 0 0 / 16%);
      }
      [popover] button {
        display: grid;
        justify-content: start;
        gap: 0;
        width: 100%;
        color: var(--vt-ink);
        text-align: left;
        white-space: normal;
      }
      .note {
        font-weight: 400;
      }
      @container playground (width < 760px) {
        .text {
          display: none;
        }
      }
    `,
  ];

  @property() label = '';
  /** Shows the label beside the icon, where there is room. */
  @property({ type: Boolean }) labelled = false;
  @property({ attribute: false }) icon: IconNode = Download;
  @property({ attribute: false }) actions: Action[] = [];
  @query('[popover]') private list!: HTMLElement;

  override render() {
    return html` <button
        class="quiet ${this.labelled ? '' : 'square'}"
        popovertarget="list"
        title=${this.label}
        aria-label=${this.label}
      >
        ${icon(this.icon)}${this.labelled ? html`<span class="text">${this.label}</span>` : nothing}
      </button>
      <div
        id="list"
        popover
        class="floating"
        @beforetoggle=${() => requestAnimationFrame(() => this.place())}
      >
        ${this.actions.map(
          ({ label, hint, act }) =>
            html`<button
              class="quiet"
              popovertarget="list"
              popovertargetaction="hide"
              @click=${() => act()}
            >
              ${label}${hint ? html`<span class="note">${hint}</span>` : nothing}
            </button>`,
        )}
      </div>`;
  }

  private place() {
    const anchor = this.getBoundingClientRect();
    const { offsetWidth, offsetHeight, style } = this.list;
    const fitsBelow = anchor.bottom + offsetHeight + MARGIN_PX < innerHeight;
    const top = fitsBelow ? anchor.bottom + MARGIN_PX : anchor.top - offsetHeight - MARGIN_PX;
    style.left = `${Math.max(MARGIN_PX, anchor.right - offsetWidth)}px`;
    style.top = `${Math.max(MARGIN_PX, top)}px`;
  }
}
