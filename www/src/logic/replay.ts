/** The circuit as it stood at one step of the method's trace. */

import type { ScaleResult } from './model';

/** Only the supplies, the converters and the lit path are those of the step. */
export function atStep(result: ScaleResult, index: number): ScaleResult {
  const { circuit, operating, trace } = result;
  const levels = circuit.levels.map(() => 0);
  for (const { changes } of trace.slice(0, index + 1))
    for (const [gate, level] of changes) levels[gate] = level;
  const converted = levels.map(() => false);
  for (const [gate, pins] of operating.rails_v ? [] : circuit.pins.entries())
    for (const pin of pins) converted[pin] ||= levels[pin]! > levels[gate]!;
  return {
    ...result,
    circuit: { ...circuit, levels, converted },
    critical_path: { ...result.critical_path, nets: trace[index]?.nets ?? [] },
    false_path: null,
  };
}
