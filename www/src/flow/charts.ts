/** The flow's charts. */

import type { Chart } from '../core/types';
import { histogram, histogramSeries } from '../ui/chart-data';
import { seriesColor, type Palette } from '../ui/palette';
import type { Table } from '../ui/table';
import type { FlowResult } from './picture';

const SHORT: Record<string, string> = {
  gating: 'Gating',
  low_swing: 'Swing',
  logic_scaling: 'Logic',
  useful_skew: 'Skew',
};

export function waterfall({ metrics, steps }: FlowResult, palette: Palette): Chart {
  const [unit, perUw] = metrics.original_power_uw >= 2000 ? ['mW', 1e-3] : ['µW', 1];
  let level = metrics.original_power_uw;
  const drops = steps.map(({ saved_uw }) => [level, (level -= saved_uw)] as const);
  const bars = [[metrics.original_power_uw, 0] as const, ...drops, [metrics.power_uw, 0] as const];
  return {
    x: {
      label: '',
      categories: ['Before', ...steps.map(({ key, title }) => SHORT[key] ?? title), 'After'],
    },
    y: { label: `Power (${unit})`, min: 0 },
    series: [
      {
        name: 'Power',
        shape: 'bars',
        points: bars.map(([top], index) => [index, top * perUw]),
        bases: bars.map(([, base]) => base * perUw),
        colors: [
          palette.edge,
          ...steps.map(() => seriesColor(palette, 2)),
          seriesColor(palette, 0),
        ],
      },
    ],
  };
}

export function powerTable({ original, steps }: FlowResult): Table {
  const final = steps.at(-1)?.power ?? original;
  const parts = [
    ['Clock tree', 'clock_tree_uw'],
    ['Flip-flops', 'flip_flops_uw'],
    ['Logic', 'logic_uw'],
    ['Converters', 'converters_uw'],
  ] as const;
  return {
    columns: ['Part', 'Before (µW)', 'After (µW)'],
    rows: parts.map(([name, key]) => [name, original[key], final[key]]),
  };
}

export function slackChart(
  { clocked }: FlowResult,
  check: 'setup' | 'hold',
  palette: Palette,
): Chart {
  const slacks = clocked.map((cell) => cell[`${check}_slack_ps`]).filter((slack) => slack !== null);
  return {
    x: { label: 'Slack (ps)', min: 0 },
    y: { label: 'Clocked cells' },
    series: [
      { ...histogramSeries(histogram(slacks, 1), 'Clocked cells'), color: seriesColor(palette, 0) },
    ],
  };
}
