/** A scaling result, and what the views ask of it. */

import type { LogicCircuit } from '../../generated/types/LogicCircuit';
import type { ScaleResult } from '../../generated/types/ScaleResult';
import { withSettings } from '../core/job';
import type { Job, Run } from '../core/types';
import type { Point } from '../ui/canvas/view';
import { seriesColor, type Palette } from '../ui/palette';

export type { LogicCircuit, ScaleResult };
export type ScaleRun = Run<ScaleResult>;

export function place({ columns, rows }: LogicCircuit, net: number): Point {
  return { x: columns[net]!, y: rows[net]! };
}

export function gatesOf({ names, sources }: LogicCircuit): number[] {
  return Array.from({ length: names.length - sources }, (_, index) => sources + index);
}

/** Warm for the highest supply, cool for the lowest. */
export function supplyColor(palette: Palette, level: number, levels: number): string {
  const between = [2, 3, 5, 4, 6];
  if (level === 0) return seriesColor(palette, 1);
  return seriesColor(palette, level === levels - 1 ? 0 : between[(level - 1) % between.length]!);
}

function supplyRules({ supplies_v, costed_converters }: ScaleRun['outcome']['operating']) {
  return { supplies: supplies_v, converters: costed_converters ? 'costed' : 'free' };
}

/** The run's job under `algo`, with the rules that the run settled on and no method's own settings. */
export function underSameRules({ job, outcome: { operating } }: ScaleRun, algo: string): Job {
  const own = ['order', 'edges', 'structure', 'levels', 'seed', 'assignment', 'curve', 'trace'];
  return {
    ...withSettings(job, {
      ...Object.fromEntries(own.map((key) => [key, undefined])),
      ...supplyRules(operating),
    }),
    algo,
  };
}

/** The run's job, saying outright what the worked example otherwise implies. */
export function withExampleRules({ job, outcome: { operating } }: ScaleRun): Job {
  if (!('example' in job.input) || job.input.example !== 'obmvs') return job;
  const rules = {
    ...supplyRules(operating),
    power: operating.power_by_gates ? 'gates' : 'switching',
  };
  return { ...withSettings(job, rules), tech: operating.tech };
}

/** The job that times and costs these levels as they are. */
export function byHand(run: ScaleRun, levels: number[]): Job {
  const { circuit, operating } = run.outcome;
  const lowered = gatesOf(circuit).filter((gate) => levels[gate]);
  const entries = lowered.map(
    (gate) => `${circuit.names[gate]}:${operating.supplies_v[levels[gate]!]}`,
  );
  return withSettings(underSameRules(run, 'manual'), {
    assignment: entries.join(' '),
    false_paths: operating.false_paths,
  });
}
