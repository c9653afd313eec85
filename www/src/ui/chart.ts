/**
 * `<vt-chart>`: a chart that plotters draws, with its table behind it. Pointer and arrow keys
 * read its bars and points; choosing one fires `pick` with a `Datum`.
 */

import { css, html, LitElement, nothing, type PropertyValues } from 'lit';
import { property, query, state } from 'lit/decorators.js';
import { Table2 } from 'lucide';
import type { ChartFrame } from '../../generated/types/ChartFrame';
import type { ChartStyle } from '../../generated/types/ChartStyle';
import { chartSvg, drawChart } from '../../generated/wasm/voltree';
import type { Chart } from '../core/types';
import { chartTable, describeDatum, nearestDatum, stepDatum, type Datum } from './chart-data';
import { term } from './glossary';
import { seriesColor, Theme } from './palette';
import { element, emit, iconButton, memo, swatch } from './parts';
import './popup';
import { saveCsv, savePng, saveSvg } from './save';
import { shared } from './styles';
import './table';
import type { Table } from './table';

export type { Datum };

const MAX_LEGEND_ENTRIES = 8;
const DIAMOND = 'M5 0l5 5-5 5-5-5z';
/** While a slider rebuilds the tree on every frame, a chart waits for a pause, but no longer than this. */
const PAUSE_MS = 100;
const MAX_STALE_MS = 1500;

@element('vt-chart')
export class ChartFigure extends LitElement {
  static override styles = [
    shared,
    css`
      :host {
        display: grid;
        grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
      }
      .head {
        gap: 0;
        margin: -4px -8px 0 0;
      }
      .plot {
        position: relative;
        min-height: var(--chart-height, 144px);
      }
      canvas {
        position: absolute;
        inset: 0;
        width: 100%;
        height: 100%;
      }
      :host([pickable]) canvas {
        cursor: pointer;
      }
      output {
        position: absolute;
        top: 0;
        right: 0;
        padding-left: 8px;
        background: var(--vt-panel);
        font-size: 11.5px;
        pointer-events: none;
      }
      .cursor {
        position: absolute;
        width: 9px;
        height: 9px;
        translate: -50% -50%;
        border: 2px solid var(--vt-ink);
        border-radius: 50%;
        background: var(--vt-panel);
        pointer-events: none;
      }
      .veil {
        position: absolute;
        right: 0;
        border-left: 2px solid var(--vt-lit);
        background: color-mix(in srgb, var(--vt-panel) 80%, transparent);
        pointer-events: none;
      }
      .legend {
        margin-top: 4px;
      }
    `,
  ];

  @property() heading = '';
  /** Redrawn only when it is another object. Its colours are `#rrggbb`. */
  @property({ attribute: false }) chart?: Chart;
  /** Replaces the table made from the chart's points. */
  @property({ attribute: false }) table?: Table;
  @property({ type: Boolean, reflect: true }) pickable = false;
  /** A place along x. What lies to its right is veiled, as being yet to come. */
  @property({ attribute: false }) playhead?: number;
  @state() private tabular = false;
  @state() private cursor?: Datum;
  @query('canvas') private canvas!: HTMLCanvasElement;

  private readonly theme = new Theme(this);
  private readonly ownTable = memo(chartTable);
  private frame?: ChartFrame;
  private drawnAt = -Infinity;
  private changedAt = -Infinity;
  private redraw = 0;
  private readonly resizes = new ResizeObserver(() => this.draw());

  private readonly paint = memo((chart: Chart, _: unknown, width: number, height: number) => {
    const size = {
      width: Math.round(width * devicePixelRatio),
      height: Math.round(height * devicePixelRatio),
    };
    if (size.width !== this.canvas.width || size.height !== this.canvas.height)
      Object.assign(this.canvas, size);
    this.drawnAt = performance.now();
    this.frame = drawChart(this.canvas, chart, this.chartStyle(devicePixelRatio)) as ChartFrame;
  });

  override connectedCallback() {
    super.connectedCallback();
    this.resizes.observe(this);
  }

  override disconnectedCallback() {
    super.disconnectedCallback();
    this.resizes.disconnect();
  }

  override willUpdate(changed: PropertyValues<this>) {
    const { cursor } = this;
    if (changed.has('chart') && cursor && !this.chart?.series[cursor.series]?.points[cursor.index])
      this.cursor = undefined;
  }

  override render() {
    const { chart, cursor, heading } = this;
    if (!chart) return nothing;
    const table = () => this.table ?? this.ownTable(chart);
    const saves = [
      {
        label: 'Save as SVG',
        act: () => saveSvg(heading, chartSvg(chart, this.chartStyle(1, heading))),
      },
      { label: 'Save as PNG', act: () => this.savePng(chart) },
      { label: 'Save as CSV', act: () => saveCsv(heading, [table().columns, ...table().rows]) },
    ];
    return html` <div class="head row">
        <h2 class="grow">${term(heading)} <slot name="aside"></slot></h2>
        ${iconButton(Table2, `${heading} as a table`, () => (this.tabular = !this.tabular), { pressed: this.tabular })}
        <vt-popup label="Save ${heading}" .actions=${saves}></vt-popup>
      </div>
      <div class="plot" ?hidden=${this.tabular}>
        <canvas
          tabindex="0"
          role="application"
          aria-label="${heading}: chart. Arrow keys read its values${this.pickable ? ', Enter picks one' : ''}."
          @pointermove=${this.point}
          @pointerleave=${this.leave}
          @blur=${this.leave}
          @click=${this.choose}
          @keydown=${this.key}
        ></canvas>
        <output class="number">${cursor ? describeDatum(chart, cursor) : ''}</output>
        ${this.renderCursor(chart)}${this.renderPlayhead()}
      </div>
      ${this.tabular ? html`<vt-table label=${heading} .table=${table()}></vt-table>` : this.renderLegend(chart)}`;
  }

  override updated(changed: PropertyValues<this>) {
    if (changed.size === 1 && changed.has('playhead')) return;
    clearTimeout(this.redraw);
    const now = performance.now();
    const hurried = now - this.changedAt < PAUSE_MS && now - this.drawnAt < MAX_STALE_MS;
    if (changed.has('chart')) this.changedAt = now;
    if (hurried) this.redraw = window.setTimeout(() => this.draw(), PAUSE_MS);
    else this.draw();
  }

  private renderCursor(chart: Chart) {
    const point = this.cursor && chart.series[this.cursor.series]?.points[this.cursor.index];
    if (!point) return nothing;
    const [x, y] = this.pixel(point);
    return html`<span class="cursor" style="left: ${x}px; top: ${y}px"></span>`;
  }

  private renderPlayhead() {
    const { frame, playhead } = this;
    if (!frame || playhead === undefined) return nothing;
    const [left, top] = this.pixel([
      Math.min(Math.max(playhead, frame.x[0]), frame.x[1]),
      frame.y[1],
    ]);
    const height = (frame.bottom - frame.top) / devicePixelRatio;
    return html`<span
      class="veil"
      style="left: ${left}px; top: ${top}px; height: ${height}px"
    ></span>`;
  }

  private renderLegend({ series }: Chart) {
    const entries = series.flatMap(({ name, color, shape }, index) =>
      name
        ? [
            swatch(
              color ?? seriesColor(this.theme.palette, index),
              name,
              shape === 'diamonds' ? DIAMOND : undefined,
            ),
          ]
        : [],
    );
    return series.length > 1 && entries.length > 0 && entries.length <= MAX_LEGEND_ENTRIES
      ? html`<div class="legend">${entries}</div>`
      : nothing;
  }

  private chartStyle(density: number, title?: string): ChartStyle {
    const { panel, grid, muted, series } = this.theme.palette;
    return { density, title, background: panel, grid, text: muted, series: [...series] };
  }

  private draw() {
    const { chart } = this;
    const { clientWidth, clientHeight } = this.canvas ?? {};
    if (chart && clientWidth && clientHeight)
      this.paint(chart, this.theme.palette, clientWidth, clientHeight);
  }

  private savePng(chart: Chart) {
    const canvas = Object.assign(document.createElement('canvas'), { width: 1440, height: 840 });
    drawChart(canvas, chart, this.chartStyle(2, this.heading));
    savePng(this.heading, canvas);
  }

  private readonly pixel = ([x, y]: [number, number]): [number, number] => {
    if (!this.frame) return [0, 0];
    const {
      x: [x0, x1],
      y: [y0, y1],
      left,
      right,
      top,
      bottom,
    } = this.frame;
    return [
      (left + ((x - x0) / (x1 - x0)) * (right - left)) / devicePixelRatio,
      (bottom + ((y - y0) / (y1 - y0)) * (top - bottom)) / devicePixelRatio,
    ];
  };

  private point({ offsetX, offsetY }: MouseEvent) {
    this.cursor = this.chart && nearestDatum(this.chart, this.pixel, offsetX, offsetY);
  }

  private leave() {
    this.cursor = undefined;
  }

  private choose(event: MouseEvent) {
    this.point(event);
    if (this.cursor) emit(this, 'pick', this.cursor);
  }

  private key(event: KeyboardEvent) {
    const picks = event.key === 'Enter' || event.key === ' ';
    if (!this.chart || !(picks || event.key.startsWith('Arrow'))) return;
    event.preventDefault();
    if (!picks) this.cursor = stepDatum(this.chart, this.cursor, event.key);
    else if (this.cursor) emit(this, 'pick', this.cursor);
  }
}
