/** What the sinks' colours stand for. */

import { html } from 'lit';
import { number, quantity } from '../ui/format';
import { rampColor, seriesColor, type Palette } from '../ui/palette';
import { DOT, LINE, rampLegend, swatch } from '../ui/parts';
import { extent, type Model } from './model';

export type ShadeBy = 'arrival' | 'slew' | 'swing' | 'gate' | 'domain';

/** Pictures that stand side by side share one scale of arrival. */
export type Shade = ShadeBy | { arrivalUpToPs: number };

export interface Shading {
  /** A small whole number for each sink, so that sinks can be drawn a colour at a time. */
  shadeOf(sink: number): number;
  color(shade: number, palette: Palette): string;
  legend(palette: Palette): unknown;
}

const RAMP_SHADES = 24;
const MAX_NAMED = 5;
const MAX_GATES_NAMED = 3;
/** A narrower spread is rounding error, and must not be painted as skew. */
const MIN_SPREAD_PS = 0.01;

export function shadeChoices(model: Model): [ShadeBy, string][] {
  const { gates, domains } = model.result.design;
  const all: [ShadeBy, string, boolean][] = [
    ['arrival', model.arrivalName, true],
    ['slew', 'Slew', true],
    ['swing', 'Swing', swings(model).length > 1],
    ['gate', 'Clock gate', gates.length > 0],
    ['domain', 'Domain', domains.length > 0],
  ];
  return all
    .filter(([, , offered]) => offered)
    .map(([by, label]) => [by, `Sinks by ${label.toLowerCase()}`]);
}

const swingsOf = new WeakMap<Model, number[]>();

/** The swings in the network in hundredths of a volt, highest first. */
export function swings(model: Model): number[] {
  if (!swingsOf.has(model)) {
    const { swingV, wireTo, sinkNode } = model.scene;
    const seen = new Set<number>();
    for (const nodes of [wireTo, sinkNode])
      for (const node of nodes) seen.add(centivolts(swingV[node]!));
    swingsOf.set(
      model,
      [...seen].sort((a, b) => b - a),
    );
  }
  return swingsOf.get(model) ?? [];
}

export function centivolts(volts: number): number {
  return Math.round(volts * 100);
}

/** Warm for the highest swing and cool below it, whatever the theme's order. */
export function swingColor(palette: Palette, level: number): string {
  return seriesColor(palette, [1, 0][level] ?? level);
}

/** The series' last colour is grey, which stands for being in no group. */
export function groupColor(palette: Palette, group: number): string {
  return seriesColor(palette, group % (palette.series.length - 1));
}

export function shading(model: Model, by: Shade): Shading {
  const {
    scene,
    result: { design },
  } = model;
  const later = (ps: number) => `+${quantity(ps, 'ps')}`;
  if (typeof by === 'object') return ramp(model.latenessPs, later, [0, by.arrivalUpToPs]);
  if (by === 'arrival') return ramp(model.latenessPs, later);
  if (by === 'slew') return ramp(model.slewPs, (ps) => quantity(ps, 'ps'));
  if (by === 'gate') return groups(scene.sinkGate, design.gates, 'ungated');
  if (by === 'domain') return groups(scene.sinkDomain, design.domains, 'no domain');
  const levels = swings(model);
  return {
    shadeOf: (sink) => levels.indexOf(centivolts(scene.swingV[scene.sinkNode[sink]!]!)),
    color: (level, palette) => swingColor(palette, level),
    legend: () => undefined,
  };
}

/** Wires are coloured by their swing, or, where there is but one, by the clock gate above them. */
export function wireLegend(model: Model, palette: Palette) {
  const [levels, { gates }] = [swings(model), model.result.design];
  if (levels.length > MAX_NAMED) return undefined;
  if (levels.length > 1)
    return levels.map((swing, level) =>
      swatch(swingColor(palette, level), `${number(swing / 100)} V swing`, LINE),
    );
  if (!model.result.network.buffers.some(({ gate }) => gate !== null)) return undefined;
  return gates.length > MAX_GATES_NAMED
    ? swatch(groupColor(palette, 0), 'Gated wire, in its gate’s colour', LINE)
    : gates.map(({ name }, gate) => swatch(groupColor(palette, gate), `Under ${name}`, LINE));
}

function ramp(
  values: Float64Array,
  label: (value: number) => string,
  [least, most] = extent(values),
): Shading {
  const even = most - least < MIN_SPREAD_PS;
  const color = (shade: number, palette: Palette) => rampColor(palette, shade / RAMP_SHADES);
  return {
    shadeOf: (sink) =>
      Math.round(RAMP_SHADES * (even ? 0.5 : (values[sink]! - least) / (most - least) || 0)),
    color,
    legend: (palette) =>
      even
        ? swatch(color(RAMP_SHADES / 2, palette), 'All the same', DOT)
        : rampLegend(palette, label(least), label(most)),
  };
}

function groups(groupOf: Int32Array, named: { name: string }[], outside: string): Shading {
  const color = (shade: number, palette: Palette) =>
    shade === 0 ? palette.edge : groupColor(palette, shade - 1);
  return {
    shadeOf: (sink) => groupOf[sink]! + 1,
    color,
    legend: (palette) => [
      ...named
        .slice(0, MAX_NAMED)
        .map(({ name }, index) => swatch(color(index + 1, palette), name, DOT)),
      named.length > MAX_NAMED
        ? html`<span>and ${named.length - MAX_NAMED} more</span>`
        : undefined,
      groupOf.includes(-1) ? swatch(color(0, palette), outside, DOT) : undefined,
    ],
  };
}
