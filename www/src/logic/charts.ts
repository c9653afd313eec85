/** The logic workspace's charts and tables. */

import type { Chart, Histogram, Series } from '../core/types';
import { binOf, histogram } from '../ui/chart-data';
import { seriesColor, type Palette } from '../ui/palette';
import type { Table } from '../ui/table';
import { gatesOf, type LogicCircuit, type ScaleResult } from './model';

/** The slacks before and after, in the order of the chart's series. */
function slacksOf(circuit: LogicCircuit) {
  return [circuit.slack_before_ns, circuit.slack_ns];
}

function known(circuit: LogicCircuit, slacks: (number | null)[]): number[] {
  return slacks.slice(circuit.sources).filter((slack) => slack !== null);
}

export function slackBins(circuit: LogicCircuit): Histogram {
  return histogram(slacksOf(circuit).flatMap((slacks) => known(circuit, slacks)));
}

export function gatesInBar(circuit: LogicCircuit, bins: Histogram, series: number, bar: number) {
  return gatesOf(circuit).filter((gate) => {
    const slack = slacksOf(circuit)[series]?.[gate];
    return typeof slack === 'number' && binOf(bins, slack) === bar;
  });
}

export function slackChart(circuit: LogicCircuit, bins: Histogram, palette: Palette): Chart {
  const series = slacksOf(circuit).map((slacks, after): Series => {
    const counts = bins.counts.map(() => 0);
    for (const slack of known(circuit, slacks)) counts[binOf(bins, slack)]! += 1;
    return {
      name: after ? 'After' : 'Before, all on the highest supply',
      shape: 'bars',
      // The later, narrower bars stand in front of the earlier ones.
      color: after ? seriesColor(palette, 0) : palette.line,
      width: bins.width * (after ? 0.55 : 1),
      points: counts.map((count, bin) => [bins.start + (bin + 0.5) * bins.width, count]),
    };
  });
  return { x: { label: 'Slack (ns)' }, y: { label: 'Gates' }, series };
}

export function gateTable({ circuit, operating }: ScaleResult): Table {
  return {
    columns: ['Gate', 'Kind', 'Supply (V)', 'Slack (ns)'],
    rows: gatesOf(circuit).map((gate) => [
      circuit.names[gate]!,
      circuit.kinds[gate]!,
      operating.supplies_v[circuit.levels[gate]!]!,
      circuit.slack_ns[gate] ?? '',
    ]),
  };
}
