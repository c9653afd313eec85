/** How a table's columns were read, with a menu for each to correct it. */

import { html, nothing } from 'lit';
import type { Session } from '../core/session';
import type { ClockResult, Outcome } from '../core/types';
import { withLabels } from '../shell/labels';
import { menu } from '../ui/parts';

const withUnits = (name: string, label: string, units: Record<string, string>) =>
  Object.entries(units).map(
    ([suffix, unit]) => [suffix ? `${name}_${suffix}` : name, `${label} (${unit})`] as const,
  );

const LENGTHS = { '': 'file units', um: 'µm', nm: 'nm', mm: 'mm' };

/** As the `columns` parameter names them. */
const MEANINGS = [
  ['skip', 'Not used'],
  ['name', 'Name'],
  ...withUnits('x', 'x', LENGTHS),
  ...withUnits('y', 'y', LENGTHS),
  ...withUnits('cap', 'Load', { '': 'fF', pf: 'pF', af: 'aF', f: 'F' }),
  ...withUnits('delay', 'Own delay', { '': 'ps', ns: 'ns', s: 's' }),
  ['gate', 'Clock gate'],
  ['activity', 'Gate’s activity'],
  ['domain', 'Domain'],
  ...withUnits('supply', 'Supply', { '': 'V', mv: 'mV' }),
  ['critical', 'Critical'],
] as const;

const fieldOf = (column: string) => column.split('_')[0];

export function columnsCard(session: Session, { design, remarks }: Outcome & ClockResult) {
  if (!design.columns || session.view.hidden.has('columns')) return nothing;
  const columns = design.columns
    .split(',')
    .map((column) => column.replace(/^(cap_ff|delay_ps|supply_v)$/, (own) => fieldOf(own) ?? own));
  // Taking a meaning from another column swaps the two, so that x and y are never missing.
  const choose = (index: number) => (meaning: string) => {
    const holder =
      meaning === 'skip' ? -1 : columns.findIndex((column) => fieldOf(column) === fieldOf(meaning));
    const swapped = holder < 0 ? columns : columns.with(holder, columns[index] ?? 'skip');
    session.set({ columns: swapped.with(index, meaning).join() });
  };
  const length =
    String(session.job.set.unit_um ?? 1) === '1' ? 'µm' : `${String(session.job.set.unit_um)} µm`;
  const withUnit = (column: string) =>
    (MEANINGS.find(([name]) => name === column)?.[1] ?? column)
      .replace(LENGTHS[''], length)
      .replace(/^\w/, (first) => first.toLowerCase());
  const options = (column: string) =>
    MEANINGS.some(([name]) => name === column)
      ? MEANINGS
      : [...MEANINGS, [column, column] as const];
  const doubts = remarks.filter(({ code }) => code !== 'guessed-columns');
  return html`<section class="card">
    ${doubts.map((doubt) => html`<p class="bad">${withLabels(doubt.text, session)}</p>`)}
    <details ?open=${session.job.set.columns !== undefined || doubts.length > 0}>
      <summary>Columns, read as ${columns.map(withUnit).join(', ')}</summary>
      <div class="columns">
        ${columns.map((column, index) => menu(`Column ${index + 1}`, options(column), column, choose(index), { disabled: !session.view.allows('columns') }))}
      </div>
    </details>
  </section>`;
}
