import { inputName, withSettings } from '../core/job';
import type { Job } from '../core/types';
import { boxOf, Model, type ClockRun } from './model';

/** The job with its example written out as a table, and its blockages as a parameter. */
export function asText(run: ClockRun): Job {
  const { scene, names, result } = Model.of(run);
  const { gates, domains, blockages } = result.design;
  const gate = (sink: number) => gates[scene.sinkGate[sink]!];
  const domain = (sink: number) => domains[scene.sinkDomain[sink]!];
  const all: [string, (sink: number) => string | number | null | undefined][] = [
    ['name', (sink) => names[sink]],
    ['x_um', (sink) => scene.x[scene.sinkNode[sink]!]],
    ['y_um', (sink) => scene.y[scene.sinkNode[sink]!]],
    ['cap_ff', (sink) => scene.sinkCapFf[sink]],
    ['delay_ps', (sink) => scene.sinkDelayPs[sink] || undefined],
    ['gate', (sink) => gate(sink)?.name],
    ['gate_x_um', (sink) => gate(sink)?.at.x_um],
    ['gate_y_um', (sink) => gate(sink)?.at.y_um],
    ['activity', (sink) => gate(sink)?.activity],
    ['domain', (sink) => domain(sink)?.name],
    ['supply_v', (sink) => domain(sink)?.supply_v],
  ];
  const sinks = [...names.keys()].sort((a, b) =>
    names[a]!.localeCompare(names[b]!, 'en', { numeric: true }),
  );
  const columns = all.filter(([, cell]) => sinks.some((sink) => cell(sink) != null));
  const rows = [
    columns.map(([name]) => name),
    ...sinks.map((sink) => columns.map(([, cell]) => cell(sink) ?? '-')),
  ];
  const regions = blockages.map(boxOf).map(({ x0, y0, x1, y1 }) => [x0, y0, x1, y1].join());
  return {
    ...withSettings(run.job, { sink_edits: undefined, blockages: regions.join(';') || undefined }),
    input: {
      name: `${inputName(run.job)}.csv`,
      text: rows.map((row) => `${row.join()}\n`).join(''),
    },
  };
}
