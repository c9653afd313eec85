/** A study's claims and points as tables. */

import { css, html, nothing } from 'lit';
import type { ClaimResult } from '../../generated/types/ClaimResult';
import type { ClaimVerdict } from '../../generated/types/ClaimVerdict';
import type { StudyPoint } from '../../generated/types/StudyPoint';
import type { StudyResult } from '../../generated/types/StudyResult';
import { number } from '../ui/format';

export const tableStyles = css`
  table {
    width: 100%;
    border-collapse: collapse;
  }
  th,
  td {
    padding: 6px 8px;
    border-top: 1px solid var(--vt-line);
    text-align: left;
    vertical-align: baseline;
  }
  thead th {
    border: 0;
    color: var(--vt-muted);
    font-size: 12px;
    font-weight: 400;
  }
  tr > :first-child {
    padding-left: 0;
  }
  .number {
    text-align: right;
  }
  .cause td {
    padding-top: 0;
    border: 0;
  }
  .cause ul {
    padding-left: 18px;
  }
`;

const VERDICTS: Record<ClaimVerdict, [text: string, tone: string]> = {
  holds: ['Holds', 'good'],
  differs: ['Differs', 'bad'],
  experiment: ['', ''],
  'no-figure': ['No figure', 'bad'],
};

const missedBy = ({ missed }: ClaimResult) =>
  missed.length ? html`<p class="note">Limits missed: ${missed.join('; ')}.</p>` : nothing;

/** Each published figure beside ours. One that differs is followed by its cause and experiments. */
export function claimsTable({ claims }: StudyResult) {
  const shown = new Set(claims.flatMap(({ cause }) => cause?.shown_by ?? []));
  const published = claims.filter(({ paper }) => paper !== null);
  const others = claims.filter(({ id, paper }) => paper === null && !shown.has(id ?? ''));
  const experiments = (ids: string[]) =>
    claims
      .filter(({ id }) => ids.includes(id ?? ''))
      .map(({ text, ours_text }) => html`<li>${text}: <b class="number">${ours_text}</b></li>`);
  const row = (claim: ClaimResult, index: number, all: ClaimResult[]) => {
    const [verdict, tone] = VERDICTS[claim.verdict];
    // Claims that follow each other with one cause give it once.
    const cause = all[index + 1]?.cause?.text === claim.cause?.text ? null : claim.cause;
    return html`<tr>
        <td>${claim.text} <span class="note">${claim.place}</span>${missedBy(claim)}</td>
        <td class="number">${claim.paper_text}</td>
        <td class="number"><b>${claim.ours_text}</b></td>
        <td class=${tone}>${verdict}</td>
      </tr>
      ${
        cause
          ? html`<tr class="cause">
              <td colspan="4" class="note">
                ${cause.text}
                <ul>
                  ${experiments(cause.shown_by)}
                </ul>
              </td>
            </tr>`
          : nothing
      }`;
  };
  if (claims.length === 0) return nothing;
  return html`<table aria-label="Claims">
      <thead>
        <tr>
          <th>Figure</th>
          <th class="number">Paper</th>
          <th class="number">Voltree</th>
          <th>Verdict</th>
        </tr>
      </thead>
      <tbody>
        ${[...published, ...others].map(row)}
      </tbody>
    </table>
    <p class="note">
      A figure holds if it is within a quarter of the paper’s. Rows without a published figure are
      experiments of our own.
    </p>`;
}

/** Every job of the study, each with a button that opens it. */
export function pointsTable(
  { points, heights, chart }: StudyResult,
  open?: (point: StudyPoint) => unknown,
) {
  const row = (point: StudyPoint, index: number) => {
    const [height, at] = [heights[index], point.value === null ? '' : ` at ${point.value}`];
    const missed = point.missed.length ? `Missed: ${point.missed.join(', ')}` : '';
    return html`<tr>
      <td>${point.case}</td>
      <td>${point.run}${at}</td>
      <td class="number">${typeof height === 'number' ? number(height, 3) : ''}</td>
      <td class="bad">${point.error ?? missed}</td>
      <td>
        ${open ? html`<button aria-label="Open ${point.run}${at} on ${point.case}" @click=${() => open(point)}>Open</button>` : nothing}
      </td>
    </tr>`;
  };
  return html`<table aria-label="Jobs">
    <thead>
      <tr>
        <th>Design</th>
        <th>Run</th>
        <th class="number">${chart.y.label}</th>
        <th>Limits</th>
        <th><span class="unseen">Job</span></th>
      </tr>
    </thead>
    <tbody>
      ${points.map(row)}
    </tbody>
  </table>`;
}
