/**
 * `<vt-player>`: steps, plays and scrubs through a trace. Fires `step` with the new index.
 * Slots: `text` for the step's sentence, and the default one for more buttons.
 */

import { css, html, LitElement } from 'lit';
import { property, state } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { ChevronLeft, ChevronRight, Pause, Play } from 'lucide';
import { element, emit, iconButton, valueOf } from './parts';
import { shared, stacked } from './styles';

/** A short trace plays at reading pace; a long one within about this. */
const WHOLE_MS = 40_000;
const STEP_MS = { least: 60, most: 2200 };

@element('vt-player')
export class Player extends LitElement {
  static override styles = [
    shared,
    stacked,
    css`
      :host {
        gap: 2px;
        padding: 10px 16px 6px;
        border-top: 1px solid var(--vt-line);
        background: var(--vt-panel);
      }
      p {
        min-height: var(--text-height, 40px);
        font-size: 14px;
        overflow-wrap: anywhere;
      }
      @container playground (width < 900px) {
        :host {
          gap: 0;
          padding: 5px 8px 2px 12px;
        }
        p {
          min-height: var(--small-text-height, 51px);
          font-size: 12px;
        }
      }
      .row {
        gap: 0;
        margin-left: -8px;
      }
      .row input {
        flex: 1;
        min-width: 0;
        margin: 0 10px;
      }
    `,
  ];

  @property({ type: Number }) count = 0;
  @property({ type: Number }) index = 0;
  /** Whether playing must wait at this step. */
  @property({ type: Boolean }) held = false;
  @state() private timer = 0;

  override connectedCallback() {
    super.connectedCallback();
    addEventListener('keydown', this.key);
  }

  override disconnectedCallback() {
    super.disconnectedCallback();
    removeEventListener('keydown', this.key);
    this.pause();
  }

  override render() {
    const { index, count, timer } = this;
    const go = (to: number) => this.go(to);
    return html`<p aria-live=${timer ? 'off' : 'polite'}><slot name="text"></slot></p>
      <div class="row">
        ${iconButton(ChevronLeft, 'Previous step', () => go(index - 1))}
        ${iconButton(timer ? Pause : Play, timer ? 'Pause' : 'Play', () => (timer ? this.pause() : this.play()))}
        ${iconButton(ChevronRight, 'Next step', () => go(index + 1))}
        <input
          type="range"
          aria-label="Step"
          min="1"
          max=${count}
          .value=${live(String(index + 1))}
          @input=${(event: Event) => go(Number(valueOf(event)) - 1)}
        />
        <span class="number muted">${index + 1} of ${count}</span><slot></slot>
      </div>`;
  }

  /** The arrows step from anywhere in this playground, unless the focused control uses them. */
  private readonly key = (event: KeyboardEvent) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const modified = event.shiftKey || event.ctrlKey || event.metaKey || event.altKey;
    const [target] = event.composedPath();
    if (!move || modified || event.defaultPrevented || !(target instanceof Element)) return;
    const playground = outermostHost(this);
    const ours =
      event.target === playground ||
      (target === document.body && playground.matches('[fills-page]'));
    if (!ours || target.matches('input, select, textarea, .scroll')) return;
    event.preventDefault();
    this.go(this.index + move);
  };

  private go(index: number) {
    this.pause();
    if (index >= 0 && index < this.count) emit(this, 'step', index);
  }

  private play() {
    const advance = () => {
      if (this.index + 1 >= this.count) this.pause();
      else if (!this.held) emit(this, 'step', this.index + 1);
    };
    emit(this, 'step', (this.index + 1) % this.count);
    this.timer = window.setInterval(
      advance,
      Math.min(Math.max(WHOLE_MS / this.count, STEP_MS.least), STEP_MS.most),
    );
  }

  private pause() {
    clearInterval(this.timer);
    this.timer = 0;
  }
}

function outermostHost(element: Element): Element {
  const root = element.getRootNode();
  return root instanceof ShadowRoot ? outermostHost(root.host) : element;
}
