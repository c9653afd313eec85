/** `<vt-player>`: steps, plays and scrubs through a trace. Fires `step` with the new index. */

import { css, html, LitElement } from 'lit';
import { property, state } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { ChevronLeft, ChevronRight, Pause, Play } from 'lucide';
import { element, emit, iconButton, valueOf } from './parts';
import { shared, stacked } from './styles';

/** A short trace plays at reading pace; a long one within about this. */
const WHOLE_MS = 40_000;
const STEP_MS = { least: 60, most: 1400 };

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
        min-height: 40px;
        font-size: 14px;
        overflow-wrap: anywhere;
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
  /** The step's sentence. */
  @property() text = '';
  @state() private timer = 0;

  override disconnectedCallback() {
    super.disconnectedCallback();
    this.pause();
  }

  override render() {
    const { index, count, timer } = this;
    const go = (to: number) => {
      this.pause();
      if (to >= 0 && to < count) emit(this, 'step', to);
    };
    return html`<p aria-live=${timer ? 'off' : 'polite'}>${this.text}</p>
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
        <span class="number muted">${index + 1} of ${count}</span>
      </div>`;
  }

  private play() {
    const advance = () =>
      this.index + 1 < this.count ? emit(this, 'step', this.index + 1) : this.pause();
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
