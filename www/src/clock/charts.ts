/** The charts beside the tree. */

import type { Chart, ClockResult, Histogram, Limit, Series } from '../core/types';
import { histogramSeries } from '../ui/chart-data';
import { quantity } from '../ui/format';
import { rampColor, seriesColor, type Palette } from '../ui/palette';
import type { Table } from '../ui/table';
import { extent, type Model } from './model';

/** The bars take the colours of their sinks, so the histogram is the picture's legend too. */
export function skewChart(model: Model, bins: Histogram, palette: Palette, litBar?: number): Chart {
  const series = histogramSeries(bins, 'Sinks');
  const [, latestPs] = extent(model.latenessPs);
  const even = bins.counts.length === 1;
  const colors = series.points.map(([ps], bar) =>
    bar === litBar ? palette.lit : rampColor(palette, even ? 0.5 : ps / latestPs),
  );
  return {
    x: { label: `${model.arrivalName} after the first sink (ps)`, min: 0, max: bins.width * 10 },
    y: { label: 'Sinks', max: 4 },
    series: [{ ...series, colors }],
  };
}

export function slewChart(
  bins: Histogram,
  limit: Limit | undefined,
  palette: Palette,
  litBar?: number,
): Chart {
  const series = histogramSeries(bins, 'Sinks');
  const late = (ps: number) => limit && ps - bins.width / 2 >= limit.limit;
  const colors = series.points.map(([ps], bar) =>
    bar === litBar ? palette.lit : late(ps) ? palette.bad : seriesColor(palette, 0),
  );
  return {
    x: { label: 'Slew, 10 to 90 % (ps)', max: bins.start + bins.width * 10 },
    y: { label: 'Sinks', max: 4 },
    series: [{ ...series, colors }],
    marks: limit && [
      {
        axis: 'x',
        at: limit.limit,
        label: `Limit ${quantity(limit.limit, 'ps')}`,
        color: palette.bad,
      },
    ],
  };
}

const PARTS = [
  ['wire', 'Wires'],
  ['buffer', 'Buffers'],
  ['sink', 'Sink pins'],
  ['flip_flop', 'Flip-flops'],
  ['converter', 'Converters'],
] as const;

/** One stacked bar for each result. A part keeps its colour whichever others are absent. */
export function powerChart(bars: [name: string, result: ClockResult][], palette: Palette): Chart {
  const inMilliwatts = bars.some(([, { metrics }]) => metrics.power_uw >= 1000);
  let tops = bars.map(() => 0);
  const series = PARTS.flatMap(([key, name], index): Series[] => {
    const bases = tops;
    tops = bars.map(
      ([, { power_uw }], bar) => bases[bar]! + power_uw[key] / (inMilliwatts ? 1000 : 1),
    );
    if (bars.every(([, { power_uw }]) => power_uw[key] === 0)) return [];
    return [
      {
        name,
        shape: 'bars',
        width: 0.5,
        color: seriesColor(palette, index),
        bases,
        points: tops.map((top, bar) => [bar, top]),
      },
    ];
  });
  return {
    x: { label: '', categories: bars.map(([name]) => name), min: -0.5, max: bars.length - 0.5 },
    y: { label: `Power (${inMilliwatts ? 'mW' : 'µW'})` },
    series,
  };
}

export function sinkTable(model: Model): Table {
  const { x, y, arrivalPs, swingV, sinkNode, sinkCapFf } = model.scene;
  return {
    columns: [
      'Sink',
      `${model.arrivalName} (ps)`,
      'Slew (ps)',
      'Swing (V)',
      'x (µm)',
      'y (µm)',
      'Load (fF)',
    ],
    rows: Array.from(sinkNode, (node, sink) => [
      model.names[sink]!,
      arrivalPs[node]!,
      model.slewPs[sink]!,
      swingV[node]!,
      x[node]!,
      y[node]!,
      sinkCapFf[sink]!,
    ]),
  };
}
