import { css } from 'lit';

export const canvasStyles = css`
  :host {
    position: relative;
    display: block;
    min-width: 0;
    min-height: 0;
    overflow: hidden;
    background: var(--vt-stage);
  }
  canvas,
  .surface {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
  }
  .surface {
    cursor: var(--cursor, grab);
    touch-action: var(--vt-touch, none);
    outline-offset: -2px;
    user-select: none;
  }
  .surface:focus-visible::after {
    --hair: linear-gradient(var(--vt-accent), var(--vt-accent)) center no-repeat;
    content: '';
    position: absolute;
    inset: -12px auto auto -12px;
    width: 24px;
    height: 24px;
    translate: var(--middle);
    background: var(--hair), var(--hair);
    background-size:
      100% 2px,
      2px 100%;
  }
  #keys {
    display: none;
  }
  .surface:focus-visible ~ #keys {
    display: block;
  }
  .top {
    position: absolute;
    inset: 8px 8px auto;
    display: flex;
    gap: 6px;
    align-items: start;
    pointer-events: none;
  }
  .top > .toolbar,
  ::slotted(*) {
    pointer-events: auto;
  }
  .tools {
    display: flex;
    flex: 1;
    flex-wrap: wrap;
    gap: 6px;
    align-items: center;
    min-width: 0;
  }
  :host([squat]) .top > .toolbar,
  :host([squat]) .zoom,
  :host([squat]) ::slotted(.toolbar) {
    flex-direction: column;
  }
  :host([squat]) .tools {
    align-items: start;
  }
  .zoom {
    gap: 0;
  }
  .bottom {
    position: absolute;
    left: 8px;
    bottom: 4px;
    max-width: calc(100% - min(140px, 22%));
    padding: 3px 6px;
    border-radius: 6px;
    background: color-mix(in srgb, var(--vt-stage) 90%, transparent);
    pointer-events: none;
  }
  .tip {
    position: absolute;
    z-index: 1;
    width: max-content;
    max-width: 250px;
    padding: 8px 10px;
    pointer-events: none;
    overflow-wrap: anywhere;
  }
  .tip .term {
    text-decoration: none;
  }
  .hint {
    position: absolute;
    left: 50%;
    bottom: 64px;
    translate: -50%;
    width: max-content;
    max-width: 90%;
    padding: 6px 12px;
    border-radius: 6px;
    background: var(--vt-ink);
    color: var(--vt-panel);
    font-size: 12px;
    pointer-events: none;
  }
  @media (pointer: coarse) {
    .zoom {
      display: none;
    }
  }
`;
