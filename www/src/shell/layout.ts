/** The playground's frame: three columns, a strip over two, or one column, as its width allows. */

import { css, unsafeCSS } from 'lit';
import { customProperties } from '../ui/palette';
import { FONT } from '../ui/styles';

export const layout = css`
  :host {
    --vt-touch: pan-x pan-y;
    display: block;
    box-sizing: border-box;
    height: 600px;
    overflow: hidden;
    border: 1px solid rgb(128 136 152 / 35%);
    border-radius: 8px;
    container: playground / inline-size;
  }
  .frame {
    /* Nothing of the host page's text style may leak in. */
    all: initial;
    ${customProperties('light')}
    --results-border: 1px solid var(--vt-line);
    --results-width: clamp(280px, 24cqw, 380px);
    --more-height: 190px;
    position: relative;
    display: grid;
    height: 100%;
    overflow: hidden;
    grid-template:
      'bar bar bar' auto 'controls lesson results' auto 'controls stage results' minmax(0, 1fr)
      / var(--controls-width, 272px) minmax(0, 1fr) var(--results-width);
    background: var(--vt-panel);
    color: var(--vt-ink);
    font: 13px/1.4 ${unsafeCSS(FONT)};
    -webkit-font-smoothing: antialiased;
  }
  .frame.dark {
    ${customProperties('dark')}
  }
  .frame.without-results {
    --results-width: 0px;
  }
  .frame.compact {
    overflow: hidden auto;
    grid-template:
      'bar bar' max-content 'controls controls' max-content 'lesson results' max-content
      'stage results' minmax(340px, 1fr) / minmax(0, 1fr) var(--results-width);
  }
  .frame.compact.teaching {
    --lesson-border: var(--results-border);
    grid-template:
      'bar bar' max-content 'stage lesson' fit-content(50%) 'stage results' minmax(0, 1fr)
      'controls results' max-content / minmax(0, 1fr) var(--results-width);
  }
  .teaching .controls {
    border-top: 1px solid var(--vt-line);
  }
  .frame.assigned {
    grid-template:
      'bar bar bar' auto 'lesson stage controls' fit-content(50%)
      'lesson stage results' minmax(0, 1fr)
      / clamp(300px, 24cqw, 400px) minmax(0, 1fr) var(--results-width);
  }
  .assigned:not(.compact, .without-results) .controls {
    border-right: 0;
    border-left: var(--results-border);
  }
  .frame.assigned.without-results:not(.compact) {
    grid-template:
      'bar bar bar' auto 'lesson stage results' minmax(0, 1fr)
      'controls stage results' fit-content(40%) / clamp(300px, 24cqw, 400px) minmax(0, 1fr) 0;
  }
  .frame.assigned.compact {
    grid-template:
      'bar bar' max-content 'lesson lesson' max-content 'controls controls' max-content
      'stage results' minmax(420px, 1fr) / minmax(0, 1fr) var(--results-width);
  }
  vt-study {
    grid-area: stage;
  }
  vt-bar {
    grid-area: bar;
  }
  vt-assignment,
  vt-lesson,
  vt-welcome {
    grid-area: lesson;
  }
  vt-status {
    grid-area: stage;
    z-index: 2;
  }
  .controls {
    grid-area: controls;
    position: relative;
    min-height: 0;
    overflow: hidden auto;
    border-right: 1px solid var(--vt-line);
    scrollbar-width: thin;
  }
  .compact .controls {
    border-right: 0;
    border-bottom: 1px solid var(--vt-line);
  }
  .drop {
    position: absolute;
    inset: 8px;
    z-index: 3;
    display: grid;
    place-content: center;
    padding: 24px;
    border: 2px dashed var(--vt-accent);
    border-radius: 12px;
    background: color-mix(in srgb, var(--vt-wash) 92%, transparent);
    color: var(--vt-accent);
    font-size: 18px;
    font-weight: 600;
    pointer-events: none;
  }
  .waiting {
    grid-area: stage;
    place-self: center;
    padding: 24px;
  }
  @container playground (width < 640px) {
    .frame.compact,
    .frame.compact.assigned,
    .frame.compact.teaching {
      --results-border: 0;
      --more-height: none;
      overflow: hidden auto;
      grid-template:
        'bar' max-content 'lesson' max-content 'stage' clamp(440px, 100cqw + 90px, 560px)
        'controls' max-content 'results' max-content / minmax(0, 1fr);
    }
    .frame.compact.explains {
      grid-template-areas: 'bar' 'lesson' 'stage' 'results' 'controls';
    }
    .compact .controls {
      border-top: 1px solid var(--vt-line);
    }
  }
  .frame.studying,
  .frame.studying.compact {
    overflow: hidden;
    grid-template: 'bar' max-content 'stage' minmax(0, 1fr) / minmax(0, 1fr);
  }
`;
