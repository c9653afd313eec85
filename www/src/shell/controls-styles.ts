import { css } from 'lit';

export const controlsStyles = css`
  :host {
    display: block;
  }
  .params {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(104px, 1fr));
    gap: 10px 8px;
    align-items: end;
  }
  .wide {
    grid-column: 1 / -1;
  }
  details[open] > summary {
    margin-bottom: 4px;
  }
  .entry {
    position: relative;
  }
  .entry:has(.unit:not(:empty)) input {
    padding-right: 34px;
  }
  .unit {
    position: absolute;
    right: 8px;
    top: 50%;
    translate: 0 -50%;
    color: var(--vt-muted);
    font-size: 12px;
    pointer-events: none;
  }
  .slider {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0 4px;
  }
  .slider label {
    flex: 1;
    font-size: 12px;
    line-height: 24px;
  }
  .slider b {
    font-weight: 600;
  }
  button.reset {
    min-height: 24px;
    width: 24px;
    padding: 5px;
  }
  button.link {
    min-height: 24px;
    padding: 0;
    border: 0;
    background: none;
    color: var(--vt-accent);
    font-size: 12px;
    justify-self: start;
  }
  .file {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .end {
    align-items: end;
  }
  .fold > summary,
  .fold[open] > summary {
    margin: 0;
    padding: 4px 12px;
  }
  .fold > .strip {
    max-height: var(--more-height);
    overflow: auto;
  }
  .fold .strip .stack {
    max-height: none;
  }
  .strip {
    display: flex;
    flex-wrap: wrap;
    align-items: end;
    gap: 6px 12px;
    padding: 8px 16px;
  }
  .strip > * {
    flex: 1 1 150px;
    min-width: 0;
  }
  .strip > details {
    flex: 0 0 auto;
  }
  .strip > details[open] {
    flex-basis: 100%;
  }
  .strip summary {
    padding: 6px 0;
  }
  .strip .stack {
    max-height: var(--more-height);
    overflow: auto;
    padding: 2px;
  }
`;
