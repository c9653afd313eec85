/** Reading a chart's data: by pointer, by keyboard, and as a table. */

import { histogram as bin } from '../../generated/wasm/voltree';
import type { Chart, Histogram, Series } from '../core/types';
import { number } from './format';
import type { Table } from './table';

/** One bar or point. */
export interface Datum {
  series: number;
  index: number;
}

export function histogram(values: Float64Array | number[], leastWidth = 0.01): Histogram {
  return bin(
    values instanceof Float64Array ? values : Float64Array.from(values),
    leastWidth,
  ) as Histogram;
}

export function histogramSeries({ start, width, counts }: Histogram, name: string): Series {
  return {
    name,
    shape: 'bars',
    width,
    points: counts.map((count, index) => [start + (index + 0.5) * width, count]),
  };
}

export function binOf({ start, width }: Histogram, value: number): number {
  return Math.max(0, Math.floor((value - start) / width));
}

export function nearestDatum(
  chart: Chart,
  pixel: (point: [number, number]) => [number, number],
  x: number,
  y: number,
): Datum | undefined {
  let [nearest, least]: [Datum | undefined, number] = [undefined, Infinity];
  for (const [series, { points, shape }] of chart.series.entries()) {
    for (const [index, point] of points.entries()) {
      const [px, py] = pixel(point);
      // A bar is pointed at anywhere in its column.
      const distance = Math.hypot(px - x, (py - y) * (shape === 'bars' ? 0.01 : 1));
      if (distance < least) [nearest, least] = [{ series, index }, distance];
    }
  }
  return nearest;
}

export function stepDatum(chart: Chart, from: Datum | undefined, key: string): Datum | undefined {
  const within = (value: number, length: number) => Math.min(Math.max(value, 0), length - 1);
  const step = (less: string, more: string) => Number(key === more) - Number(key === less);
  const series = within(from ? from.series + step('ArrowUp', 'ArrowDown') : 0, chart.series.length);
  const length = chart.series[series]?.points.length ?? 0;
  return length
    ? { series, index: within(from ? from.index + step('ArrowLeft', 'ArrowRight') : 0, length) }
    : undefined;
}

/** A logarithmic axis holds its values' logarithms. */
function valueOn(axis: Chart['x'], held: number): number {
  return axis.log ? 10 ** held : held;
}

/** A point's place along x: a name, a bin's range, or a number. */
function place(chart: Chart, { width, shape }: Series, x: number): string | number {
  const name = chart.x.categories?.[Math.round(x)];
  if (name !== undefined) return name;
  return shape === 'bars' && width
    ? `${number(x - width / 2, 4)} to ${number(x + width / 2, 4)}`
    : valueOn(chart.x, x);
}

export function describeDatum(chart: Chart, { series: which, index }: Datum): string {
  const series = chart.series[which];
  const point = series?.points[index];
  if (!series || !point) return '';
  const x = place(chart, series, point[0]);
  const name = chart.series.length > 1 && series.name ? `${series.name}, ` : '';
  return `${name}${typeof x === 'number' ? number(x, 4) : x}: ${number(valueOn(chart.y, point[1]) - (series.bases?.[index] ?? 0), 4)}`;
}

export function chartTable(chart: Chart): Table {
  const several = chart.series.length > 1;
  return {
    columns: [...(several ? ['Series'] : []), chart.x.label || 'Item', chart.y.label],
    rows: chart.series.flatMap((series) =>
      series.points.map(([x, y], index) => [
        ...(several ? [series.name] : []),
        place(chart, series, x),
        valueOn(chart.y, y) - (series.bases?.[index] ?? 0),
      ]),
    ),
  };
}
