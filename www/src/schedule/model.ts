/** A schedule, and what the views ask of it. */

import type { Constraint } from '../../generated/types/Constraint';
import type { ConstraintCause } from '../../generated/types/ConstraintCause';
import type { ScheduleResult } from '../../generated/types/ScheduleResult';
import type { VertexRole } from '../../generated/types/VertexRole';
import { circle, type Pen } from '../ui/canvas/pen';
import { number } from '../ui/format';
import { seriesColor, type Palette } from '../ui/palette';

export type { Constraint, ScheduleResult };

export const CAUSES: Record<ConstraintCause, string> = {
  setup: 'Setup',
  hold: 'Hold',
  'enable-setup': 'Enable setup',
  'enable-hold': 'Enable hold',
  'propagation-min': 'Least gate delay',
  'propagation-max': 'Most gate delay',
  window: 'Within a period',
  'zero-skew': 'Zero skew',
};

/** Each role's name, and its symbol in a 10 by 10 box. */
export const ROLES: Record<VertexRole, { label: string; symbol: string }> = {
  register: { label: 'Register', symbol: 'M0 5a5 5 0 1 0 10 0A5 5 0 1 0 0 5z' },
  'clock-gate': { label: 'Clock gate', symbol: 'M5 0l5 5-5 5-5-5z' },
  host: { label: 'Inputs and outputs', symbol: 'M1 1h8v8H1z' },
};

export function roleColor(palette: Palette, role: VertexRole): string {
  return role === 'host' ? palette.edge : seriesColor(palette, role === 'register' ? 0 : 2);
}

export function traceVertex(pen: Pen, role: VertexRole, x: number, y: number, radius: number) {
  if (role === 'register') return circle(pen, x, y, radius);
  if (role === 'host') return pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  const reach = radius * 1.3;
  pen.moveTo(x - reach, y);
  pen.lineTo(x, y - reach);
  pen.lineTo(x + reach, y);
  pen.lineTo(x, y + reach);
  pen.closePath();
}

export function nameOf({ graph }: ScheduleResult, vertex: number): string {
  return graph.names[vertex] ?? 'period start';
}

export function arrivalOf({ graph, arrival_ns }: ScheduleResult, vertex: number): number {
  return arrival_ns[graph.names[vertex]!] ?? 0;
}

/** How many periods an edge adds. One between the clock's two edges adds half. */
export function periodsOf({ plus_period, halved }: Pick<Constraint, 'plus_period' | 'halved'>) {
  return plus_period ? (halved ? 0.5 : 1) : 0;
}

/** A weight in ns, with T for the period. */
export function weightOf(periods: number, boundNs: number) {
  if (!periods) return number(boundNs);
  const share = periods === 0.5 ? 'T/2' : `${periods === 1 ? '' : periods}T`;
  return boundNs ? `${share} ${boundNs < 0 ? '−' : '+'} ${number(Math.abs(boundNs))}` : share;
}

/** The vertices from the earliest clock to the latest. */
export function byArrival(result: ScheduleResult): number[] {
  const arrivals = result.graph.names.map((_, vertex) => arrivalOf(result, vertex));
  return [...arrivals.keys()].sort((a, b) => arrivals[a]! - arrivals[b]!);
}
