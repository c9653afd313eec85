/** `<vt-working>`: the arithmetic and the pseudocode of the step in the picture. */

import { css, html, LitElement, nothing } from 'lit';
import { property } from 'lit/decorators.js';
import { element } from '../../ui/parts';
import { shared, stacked } from '../../ui/styles';
import './equation';
import { pseudocode } from './pseudocode';
import { isMerge, type ClockStep } from './trace';

export interface Shown {
  method: string;
  steps: ClockStep[];
  index: number;
  /** Whether the step is waiting for the student's guess. */
  unsolved: boolean;
}

@element('vt-working')
export class Working extends LitElement {
  static override styles = [
    shared,
    stacked,
    css`
      :host {
        gap: 10px;
      }
      ol {
        list-style: none;
        font-size: 12px;
        color: var(--vt-muted);
      }
      li {
        padding: 1px 6px 1px calc(6px + 14px * var(--depth));
        border-left: 2px solid transparent;
      }
      li[aria-current] {
        border-color: var(--vt-lit);
        background: var(--vt-wash);
        color: var(--vt-ink);
      }
      /* In a small frame the numbers matter more than the listing. */
      @container playground (width < 900px) {
        vt-equation {
          order: -1;
        }
      }
    `,
  ];

  @property({ attribute: false }) shown!: Shown;

  override render() {
    const { method, steps, index, unsolved } = this.shown;
    const step = steps[index];
    // The line of the snake would give the answer away.
    const now = unsolved ? 'merge' : step?.action;
    return html`<ol aria-label="Pseudocode">
        ${pseudocode(method, steps).map(
          ([depth, text, action]) =>
            html`<li
              style="--depth: ${depth}"
              aria-current=${action && action === now ? 'step' : nothing}
            >
              ${text}
            </li>`,
        )}
      </ol>
      ${isMerge(step) && method !== 'geometric-matching' ? html`<vt-equation .step=${step} .unsolved=${unsolved}></vt-equation>` : nothing}`;
  }
}
