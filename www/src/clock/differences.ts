/** How runs differ, in their settings and in their figures. */

import { inputName, sameSource, withSettings } from '../core/job';
import { metricsOf } from '../core/metrics';
import type { Catalog, Job } from '../core/types';
import { keyWithUnit, quantity } from '../ui/format';
import type { Table } from '../ui/table';
import { timingLabel, wireValues } from './cards';
import type { ClockRun } from './model';

export const LETTERS = 'ABCD';
const MAIN_FIGURES = [
  'power_uw',
  'skew_ps',
  'max_slew_ps',
  'latency_ps',
  'wirelength_um',
  'buffers',
];
/** Parameters that are listed by the value that each run settled on. */
const SETTLED = [
  'timing',
  'clock_vdd',
  'frequency_mhz',
  'skew_ps',
  'slew_ps',
  'wire',
  'wire_ohm_per_um',
  'wire_ff_per_um',
];
const MAX_VALUE_CHARACTERS = 28;

export interface Setting {
  name: string;
  /** Its value in each run. */
  values: string[];
  /** Whether its value says what it is without its name. */
  selfEvident?: boolean;
  /** Whether it moves the figures so much that the methods cannot be compared. */
  unfair?: boolean;
}

/** Every setting that differs, whether the user chose it or a method's default did. */
export function differingSettings(runs: readonly ClockRun[], { methods }: Catalog): Setting[] {
  const each = (value: (run: ClockRun) => string) => runs.map(value);
  const limit = (name: string) =>
    each(({ outcome }) => {
      const found = outcome.limits.find((limit) => limit.name === name);
      return found ? quantity(found.limit, found.unit) : 'none';
    });
  const paramsOf = ({ outcome }: ClockRun) =>
    methods.find(({ command, name }) => command === 'clock' && name === outcome.job.algo)?.params ??
    [];
  const params = new Map(runs.flatMap(paramsOf).map((param) => [param.key, param]));
  const others = [...params.values()].flatMap(({ key, label, unit }): Setting[] => {
    const values = runs.map((run) => {
      const param = paramsOf(run).find((own) => own.key === key);
      return param && String(run.job.set[key] ?? param.default ?? 'automatic');
    });
    // A parameter that only some of the methods have is listed once the user has set it.
    const counts =
      runs.some(({ job }) => key in job.set) || new Set(values.filter(Boolean)).size > 1;
    if (SETTLED.includes(key) || !counts) return [];
    return [
      {
        name: unit ? `${label} (${unit})` : label,
        values: values.map((value) => value ?? 'not used'),
      },
    ];
  });
  const all: Setting[] = [
    { name: 'Design', selfEvident: true, values: versions(runs, (job) => [job.input], designName) },
    { name: 'Method', selfEvident: true, values: each(({ outcome }) => outcome.job.algo ?? '') },
    {
      name: 'Technology',
      selfEvident: true,
      unfair: true,
      values: each(({ outcome }) => outcome.operating.tech),
    },
    {
      name: 'Clock supply',
      selfEvident: true,
      unfair: true,
      values: each(({ outcome }) => quantity(outcome.operating.clock_v, 'V')),
    },
    {
      name: 'Frequency',
      selfEvident: true,
      unfair: true,
      values: each(({ outcome }) => quantity(outcome.operating.frequency_mhz, 'MHz')),
    },
    { name: 'Timing', selfEvident: true, values: each(({ outcome }) => timingLabel(outcome)) },
    { name: 'Skew limit', values: limit('skew') },
    { name: 'Slew limit', values: limit('slew') },
    { name: 'Wire', values: each(({ outcome }) => wireValues(outcome.operating)) },
    {
      name: 'Other files',
      values: versions(
        runs,
        (job) => job.attachments ?? [],
        ({ attachments }) => attachments?.map(({ name }) => name).join(', ') || 'none',
      ),
    },
    ...others,
  ];
  const short = (value: string) =>
    value.length > MAX_VALUE_CHARACTERS ? `${value.slice(0, MAX_VALUE_CHARACTERS)}…` : value;
  return all
    .filter(({ values }) => new Set(values).size > 1)
    .map((setting) => ({ ...setting, values: setting.values.map(short) }));
}

function designName(job: Job): string {
  const { size, seed } = 'example' in job.input ? job.input : {};
  return [inputName(job), size && `size ${size}`, seed !== undefined && `seed ${seed}`]
    .filter(Boolean)
    .join(', ');
}

/** Each run's name for its files, marked where an earlier run has other files of the same name. */
function versions(
  runs: readonly ClockRun[],
  filesOf: (job: Job) => Job['input'][],
  nameOf: (job: Job) => string,
) {
  return runs.map(({ job }) => {
    const namesakes = runs.filter((other) => nameOf(other.job) === nameOf(job));
    const same = namesakes.find((other) =>
      filesOf(job).every((file, index) => sameSource(file, filesOf(other.job)[index])),
    )!;
    return same === namesakes[0]
      ? nameOf(job)
      : `${nameOf(job)}, as in ${LETTERS[runs.indexOf(same)]}`;
  });
}

/** `run`'s job in the technology, and at the supply and frequency, of `first`. */
export function heldEqual({ job, outcome }: ClockRun, first: ClockRun, { presets }: Catalog): Job {
  const { tech, clock_v, frequency_mhz } = first.outcome.operating;
  const own = outcome.operating;
  if (own.tech === tech && own.clock_v === clock_v && own.frequency_mhz === frequency_mhz)
    return job;
  return {
    ...withSettings(job, { clock_vdd: clock_v, frequency_mhz }),
    tech: first.job.tech ?? presets.find(({ name }) => name === tech)?.name,
  };
}

/** Every figure with its change from the first run, the main ones first, then the settings that differ. */
export function differences(runs: readonly ClockRun[], settings: Setting[]): Table {
  const withChanges = (
    cells: (string | number)[],
    change: (index: number) => string | number = () => '',
  ) => cells.flatMap((cell, index) => (index === 0 ? [cell] : [cell, change(index)]));
  const metrics = runs.map(({ outcome }) => metricsOf(outcome));
  const keys = new Set([...MAIN_FIGURES, ...metrics.flatMap((each) => [...each.keys()])]);
  const figures = [...keys].map((key) => {
    const values = metrics.map((each) => each.get(key) ?? NaN);
    return [
      keyWithUnit(key),
      ...withChanges(values, (index) => percent(values[0]!, values[index]!)),
    ];
  });
  const letters = runs.map((_, index) => LETTERS[index]!);
  return {
    columns: [
      'Figure',
      ...withChanges(letters, (index) => `${LETTERS[index]} − A (%)`).map(String),
    ],
    rows: [
      ...figures,
      [
        'Limits',
        ...withChanges(runs.map(({ outcome }) => (outcome.limits_met ? 'met' : 'missed'))),
      ],
      ...settings.map(({ name, values }) => [name, ...withChanges(values)]),
    ],
  };
}

function percent(from: number, to: number): number {
  // Against a skew that is zero but for rounding, a percentage means nothing.
  return Math.abs(from) < 1e-4 ? NaN : Math.round((1000 * (to - from)) / from) / 10;
}
