/** The styles that every component shares: text, buttons, fields and cards. */

import { css } from 'lit';
import { fields } from './field-styles';

export const FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif";

/** For an element that is one column of parts. */
export const stacked = css`
  :host {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 6px;
  }
`;

const text = css`
  *,
  *::before,
  *::after {
    box-sizing: border-box;
  }
  [hidden] {
    display: none !important;
  }
  :focus-visible {
    outline: 2px solid var(--vt-accent);
    outline-offset: 1px;
  }
  h1,
  h2,
  h3,
  p,
  dl,
  dd,
  ul,
  ol,
  figure {
    margin: 0;
    padding: 0;
  }
  h2,
  h3 {
    font-size: 13px;
    font-weight: 600;
  }
  a {
    color: var(--vt-accent);
  }
  svg.icon {
    width: 16px;
    height: 16px;
    flex: none;
  }
  .muted,
  .note {
    color: var(--vt-muted);
  }
  .note {
    font-size: 12px;
    overflow-wrap: anywhere;
  }
  .good {
    color: var(--vt-good);
  }
  .bad {
    color: var(--vt-bad);
  }
  .number {
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
  .row {
    display: flex;
    align-items: center;
    gap: 6px;
  }
  .wrap {
    flex-wrap: wrap;
  }
  .grow {
    flex: 1;
    min-width: 0;
  }
  .stack {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 10px;
    align-content: start;
  }
  .term {
    text-decoration: underline dotted color-mix(in srgb, currentColor 45%, transparent);
    text-underline-offset: 3px;
    cursor: help;
  }
  .explanation {
    inset: auto;
    width: max-content;
    max-width: min(290px, 92vw);
    padding: 7px 10px;
    border: 0;
    border-radius: 6px;
    background: var(--vt-ink);
    color: var(--vt-panel);
    font-size: 12px;
    font-weight: 400;
    line-height: 1.45;
    white-space: normal;
    pointer-events: none;
  }
  .unseen {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
  }
`;

const surfaces = css`
  .card {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
    align-content: start;
    padding: 12px 16px;
    border-bottom: 1px solid var(--vt-line);
  }
  .floating {
    border: 1px solid var(--vt-line);
    border-radius: 8px;
    background-color: var(--vt-panel);
    box-shadow: 0 1px 3px rgb(0 0 0 / 7%);
  }
  .toolbar {
    display: flex;
    padding: 2px;
  }
  .badge {
    padding: 1px 8px;
    border-radius: 10px;
    background: var(--vt-grid);
    color: var(--vt-muted);
    font-size: 11.5px;
    font-weight: 500;
    white-space: nowrap;
  }
  .badge.strong {
    background: var(--vt-wash);
    color: var(--vt-accent);
  }
  .facts {
    display: grid;
    grid-template-columns: auto auto;
    gap: 2px 16px;
    font-size: 12px;
  }
  .facts dt {
    overflow-wrap: break-word;
    min-width: 0;
    color: var(--vt-muted);
  }
  .facts dd {
    text-align: right;
    font-variant-numeric: tabular-nums;
    overflow-wrap: anywhere;
  }
  .figures {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: 10px 8px;
  }
  .figures dt {
    color: var(--vt-muted);
    font-size: 12px;
  }
  .figures dd {
    font-size: 18px;
    font-weight: 600;
    line-height: 1.25;
    letter-spacing: -0.02em;
    white-space: nowrap;
  }
  .figures small {
    margin-left: 3px;
    color: var(--vt-muted);
    font-size: 12px;
    font-weight: 400;
    letter-spacing: 0;
  }
  .legend {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 3px 12px;
    color: var(--vt-muted);
    font-size: 11.5px;
  }
  .legend span {
    display: inline-flex;
    align-items: center;
    gap: 5px;
  }
  .swatch {
    width: 9px;
    height: 9px;
    border-radius: 2px;
    flex: none;
  }
  .swatch.ramp {
    width: 84px;
    height: 7px;
  }
`;

export const shared = [text, fields, surfaces];
