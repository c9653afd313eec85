/** `<vt-table>`: a sortable table that saves as CSV. Fires `pick` with a row's index. */

import { css, html, LitElement, nothing } from 'lit';
import { property, state } from 'lit/decorators.js';
import { Download } from 'lucide';
import { count, number } from './format';
import { element, emit, icon, memo } from './parts';
import { saveCsv, type Cell } from './save';
import { shared, stacked } from './styles';

export interface Table {
  columns: readonly string[];
  rows: readonly (readonly Cell[])[];
}

const PAGE_ROWS = 100;

@element('vt-table')
export class DataTable extends LitElement {
  static override styles = [
    shared,
    stacked,
    css`
      :host {
        gap: 4px;
        font-size: 12px;
      }
      .scroll {
        max-height: var(--table-height, 220px);
        overflow: auto;
      }
      table {
        width: 100%;
        border-collapse: collapse;
        font-variant-numeric: tabular-nums;
      }
      th,
      td {
        padding: 3px 6px;
        border-bottom: 1px solid var(--vt-grid);
        text-align: right;
        white-space: nowrap;
      }
      th {
        position: sticky;
        top: 0;
        padding-block: 0;
        background: var(--vt-panel);
      }
      .text {
        text-align: left;
      }
      table button {
        min-height: 24px;
        padding: 0;
        border: 0;
        background: none;
        color: var(--vt-muted);
      }
      td button {
        color: var(--vt-accent);
      }
      [aria-sort='ascending'] button::after {
        content: '↑';
      }
      [aria-sort='descending'] button::after {
        content: '↓';
      }
    `,
  ];

  @property() label = '';
  @property({ attribute: false }) table: Table = { columns: [], rows: [] };
  /** Makes each row's first cell a button. */
  @property({ type: Boolean }) pickable = false;
  @state() private sort?: { column: number; sign: number };
  @state() private shown = PAGE_ROWS;

  private readonly order = memo(({ rows }: Table, sort: DataTable['sort']) => {
    const order = rows.map((_, index) => index);
    if (!sort) return order;
    return order.sort(
      (a, b) => sort.sign * compare(rows[a]?.[sort.column], rows[b]?.[sort.column]),
    );
  });

  override render() {
    const { columns, rows } = this.table;
    const order = this.order(this.table, this.sort).slice(0, this.shown);
    return html` <div class="scroll" tabindex="0" role="group" aria-label=${this.label}>
        <table aria-label=${this.label}>
          <thead>
            <tr>
              ${columns.map((name, column) => this.renderHeader(name, column))}
            </tr>
          </thead>
          <tbody>
            ${order.map((index) => this.renderRow(index))}
          </tbody>
        </table>
      </div>
      <div class="row">
        <span class="muted grow">${count(rows.length, 'row')}</span>
        ${rows.length > this.shown ? html`<button class="quiet" @click=${() => (this.shown += 5 * PAGE_ROWS)}>Show more</button>` : nothing}
        <button
          class="quiet"
          aria-label="Save ${this.label} as CSV"
          @click=${() => saveCsv(this.label, [columns, ...rows])}
        >
          ${icon(Download)} CSV
        </button>
      </div>`;
  }

  private renderHeader(name: string, column: number) {
    const sign = this.sort?.column === column ? this.sort.sign : 0;
    return html`<th
      scope="col"
      class=${alignment(this.table.rows[0]?.[column])}
      aria-sort=${sign > 0 ? 'ascending' : sign < 0 ? 'descending' : 'none'}
    >
      <button @click=${() => (this.sort = { column, sign: -sign || 1 })}>${name}</button>
    </th>`;
  }

  private renderRow(index: number) {
    return html`<tr>
      ${this.table.rows[index]?.map((cell, column) => {
        const text = typeof cell === 'number' ? number(cell, 4) : cell;
        const picks = this.pickable && column === 0;
        return html`<td class=${alignment(this.table.rows[0]?.[column])}>
          ${picks ? html`<button @click=${() => emit(this, 'pick', index)}>${text}</button>` : text}
        </td>`;
      })}
    </tr>`;
  }
}

function alignment(cell?: Cell) {
  return typeof cell === 'string' ? 'text' : '';
}

const collator = new Intl.Collator('en', { numeric: true });

function compare(a: Cell = '', b: Cell = '') {
  return typeof a === 'number' && typeof b === 'number'
    ? a - b
    : collator.compare(String(a), String(b));
}
