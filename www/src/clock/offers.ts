/** What a clock run gives the shell: the values that it settled on, and its exports. */

import type { Place } from '../core/view-state';
import type { ExportFormat, Settled } from '../shell/workspace';
import { Model, type ClockRun } from './model';

export function settled(key: string, { outcome }: ClockRun): Settled | undefined {
  const { clock_v, min_v, max_v, frequency_mhz } = outcome.operating;
  if (key === 'clock_vdd') return { value: clock_v, range: { min: min_v, max: max_v, step: 0.01 } };
  if (key === 'technology') return { value: outcome.operating.tech };
  const nets = outcome.design.clock_nets;
  if (key === 'clock_net' && nets.length) return { options: nets.map(({ name }) => name) };
  if (key === 'wire') return { options: outcome.operating.wire_models };
  if (key === 'wire_ohm_per_um' || key === 'wire_ff_per_um')
    return { value: outcome.operating[key] };
  if (key === 'logic_ps') return { value: outcome.operating.logic_ps };
  if (key === 'frequency_mhz') return { value: frequency_mhz };
  const limit = outcome.limits.find(({ name }) => `${name}_ps` === key);
  return limit && { value: limit.limit };
}

const PLACED_EXPORTS = [
  { format: 'def', label: 'Design with the new tree', extension: 'def' },
  { format: 'tcl', label: 'OpenROAD script', extension: 'tcl' },
  { format: 'verilog', label: 'Clock network in Verilog', extension: 'v' },
  { format: 'spef', label: 'Clock network parasitics', extension: 'spef' },
];

export function exportFormats(run: ClockRun, { straight }: Place): ExportFormat[] {
  const { outcome } = run;
  return [
    { format: straight ? 'straight-svg' : 'svg', label: 'Picture', extension: 'svg' },
    ...(Model.of(run).isMesh
      ? []
      : [{ format: 'tree', label: 'Tree file', extension: 'tree.json' }]),
    { format: 'csv', label: 'Sink timings', extension: 'csv' },
    { format: 'spice', label: 'SPICE deck', extension: 'sp' },
    ...(/^ispd/i.test(outcome.design.format)
      ? [{ format: 'ispd', label: 'ISPD solution', extension: 'out' }]
      : []),
    ...(outcome.design.format === 'DEF' ? PLACED_EXPORTS : []),
  ];
}
