/** `<vt-welcome>`: what this is, for a first visit. Fires `lesson`, and `close`. */

import { css, html, LitElement } from 'lit';
import { X } from 'lucide';
import { element, emit, iconButton } from '../ui/parts';
import { shared } from '../ui/styles';

const SEEN = 'voltree-welcomed';
const FIRST_LESSON = 'skew';

/** Whoever follows a link has come for that. Without storage, every visit is a first one. */
export function isFirstVisit(): boolean {
  try {
    return !location.hash && !location.search && localStorage.getItem(SEEN) === null;
  } catch {
    return !location.hash && !location.search;
  }
}

@element('vt-welcome')
export class Welcome extends LitElement {
  static override styles = [
    shared,
    css`
      section {
        display: flex;
        align-items: center;
        gap: 8px;
        padding: 8px 8px 8px 16px;
        border-bottom: 1px solid var(--vt-line);
        background: var(--vt-wash);
      }
      .wrap {
        gap: 6px 16px;
      }
      p {
        flex: 1 1 300px;
        font-size: 14px;
      }
    `,
  ];

  override render() {
    return html`<section aria-label="Welcome">
      <div class="row wrap grow">
        <p>
          Voltree builds the tree of wires and buffers that carries a chip’s clock to its
          flip-flops, and shows how evenly the clock arrives and what power that takes.
        </p>
        <button class="primary" @click=${() => this.close(FIRST_LESSON)}>
          Start the first lesson
        </button>
      </div>
      ${iconButton(X, 'Close the welcome', () => this.close())}
    </section>`;
  }

  private close(lesson?: string) {
    try {
      localStorage.setItem(SEEN, 'true');
    } catch {
      // It will show again next time, which does no harm.
    }
    emit(this, 'close', null);
    if (lesson) emit(this, 'lesson', lesson);
  }
}
