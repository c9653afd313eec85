/** Buttons, menus and fields. */

import { css } from 'lit';

export const fields = css`
  button,
  select,
  input,
  textarea {
    font: inherit;
    color: var(--vt-ink);
  }
  button,
  select,
  textarea,
  input:is([type='text'], [type='number']) {
    min-height: 30px;
    padding: 4px 9px;
    border: 1px solid var(--vt-line);
    border-radius: 6px;
    background: var(--vt-panel);
  }
  select,
  textarea,
  input:is([type='text'], [type='number']) {
    width: 100%;
    min-width: 0;
  }
  select {
    appearance: none;
    padding-right: 26px;
    text-overflow: ellipsis;
    background-image:
      linear-gradient(45deg, transparent 50%, var(--vt-muted) 50%),
      linear-gradient(135deg, var(--vt-muted) 50%, transparent 50%);
    background-position:
      right 14px center,
      right 10px center;
    background-size: 4px 4px;
    background-repeat: no-repeat;
  }
  textarea {
    font:
      12px/1.5 ui-monospace,
      Menlo,
      Consolas,
      monospace;
    resize: vertical;
  }
  ::placeholder {
    color: var(--vt-muted);
    opacity: 1;
  }
  input:is([type='range'], [type='checkbox']) {
    accent-color: var(--vt-accent);
    margin: 0;
  }
  input[type='range'] {
    width: 100%;
    height: 24px;
  }
  input[type='checkbox'] {
    width: 16px;
    height: 16px;
    flex: none;
  }
  label.row {
    min-height: 24px;
    gap: 8px;
  }
  button {
    display: inline-flex;
    align-items: center;
    justify-content: center;
    gap: 6px;
    font-weight: 500;
    white-space: nowrap;
    cursor: pointer;
  }
  :is(button, select, input):hover:enabled {
    border-color: var(--vt-edge);
  }
  input[aria-invalid='true']:enabled:is([type='text']) {
    border-color: var(--vt-bad);
    background: var(--vt-alarm);
  }
  :disabled {
    opacity: 0.45;
    cursor: default;
  }
  button.primary {
    background: var(--vt-accent);
    border-color: var(--vt-accent);
    color: var(--vt-panel);
  }
  button.quiet {
    border-color: transparent;
    background: none;
    color: var(--vt-muted);
  }
  button.quiet:hover:enabled {
    border-color: transparent;
    background: var(--vt-grid);
    color: var(--vt-ink);
  }
  button.square {
    width: 30px;
    padding: 0;
    flex: none;
  }
  button[aria-pressed='true'],
  button.quiet[aria-pressed='true']:hover:enabled {
    background: var(--vt-wash);
    color: var(--vt-accent);
  }
  summary {
    padding: 4px 0;
    min-height: 24px;
    color: var(--vt-muted);
    font-weight: 500;
    cursor: pointer;
  }
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
  }
  .field > :is(span, label):first-child {
    color: var(--vt-muted);
    font-size: 12px;
  }
  @media (pointer: coarse) {
    button,
    select,
    input:is([type='text'], [type='number']) {
      min-height: 36px;
    }
    button.square {
      width: var(--square, 36px);
      min-height: var(--square, 36px);
    }
    .toolbar {
      --square: 34px;
    }
  }
`;
