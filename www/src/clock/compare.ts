/** `<vt-compare>`: pinned runs beside the present one. Fires `unpin` and `open` with a run. */

import { css, html, LitElement, nothing } from 'lit';
import { property } from 'lit/decorators.js';
import { PinOff, Undo2 } from 'lucide';
import { inputName } from '../core/job';
import { metricsOf } from '../core/metrics';
import type { Catalog } from '../core/types';
import { Camera } from '../ui/canvas/view';
import { keyWithUnit } from '../ui/format';
import { element, emit, iconButton, memo } from '../ui/parts';
import { shared } from '../ui/styles';
import '../ui/table';
import type { Table } from '../ui/table';
import './die';
import { extent, Model, union, type ClockRun } from './model';
import { operatingPoint, timingLabel } from './cards';

const LETTERS = 'ABCD';
const SELF_EVIDENT = ['Design', 'Method', 'Technology', 'Timing'];
const MAIN_FIGURES = [
  'power_uw',
  'skew_ps',
  'max_slew_ps',
  'latency_ps',
  'wirelength_um',
  'buffers',
];

@element('vt-compare')
export class Compare extends LitElement {
  static override styles = [
    shared,
    css`
      :host {
        display: grid;
        grid-template: minmax(300px, 1fr) auto / minmax(0, 1fr);
        overflow: auto;
      }
      .dies {
        display: grid;
        grid-template-columns: 1fr 1fr;
        grid-auto-rows: minmax(0, 1fr);
        gap: 1px;
        background: var(--vt-line);
      }
      .dies > * {
        min-width: 0;
        background: var(--vt-stage);
      }
      .dies > :last-child:nth-child(3) {
        grid-column: span 2;
      }
      .name {
        max-width: 100%;
        min-height: 36px;
        padding: 0 2px 0 8px;
        gap: 0;
      }
      .name .grow {
        margin: 0 6px;
        overflow: hidden;
        text-overflow: ellipsis;
        white-space: nowrap;
      }
      .empty {
        display: grid;
        place-content: center;
        padding: 24px;
        text-align: center;
      }
      vt-table {
        --table-height: 250px;
        padding: 6px 16px 4px;
        border-top: 1px solid var(--vt-line);
        background: var(--vt-panel);
      }
      @container playground (width < 640px) {
        :host {
          display: flex;
          flex-direction: column;
        }
        vt-table {
          --table-height: 150px;
          order: -1;
        }
        .dies {
          grid-template-columns: minmax(0, 1fr);
          grid-auto-rows: 230px;
        }
        .dies > :last-child:nth-child(3) {
          grid-column: auto;
        }
      }
    `,
  ];

  @property({ attribute: false }) run!: ClockRun;
  @property({ attribute: false }) pins: readonly ClockRun[] = [];
  @property({ attribute: false }) catalog!: Catalog;

  private readonly camera = new Camera();
  private readonly compared = memo((run: ClockRun, pins: readonly ClockRun[]) => {
    const runs = pins.includes(run) ? pins : [...pins, run];
    const settings = differingSettings(runs, this.catalog);
    const spreadsPs = runs.map((each) => extent(Model.of(each).latenessPs)[1]);
    return {
      runs,
      shade: { arrivalUpToPs: Math.max(...spreadsPs) },
      bounds: runs.map((each) => Model.of(each).bounds).reduce(union),
      titles: titlesOf(runs, settings),
      table: differences(runs, settings),
    };
  });

  override render() {
    const { runs, shade, bounds, titles, table } = this.compared(this.run, this.pins);
    const hint = this.pins.length
      ? 'Now change the method or a setting: the new run appears here.'
      : 'Pin this run, then change the method or a setting to see the two side by side.';
    return html`<div class="dies">
        ${runs.map(
          (run, index) =>
            html`<vt-die
              plain
              label="Run ${LETTERS[index]}"
              .model=${Model.of(run)}
              .camera=${this.camera}
              .bounds=${bounds}
              .shade=${shade}
            >
              <div slot="tools" class="name floating row">
                <span class="badge strong">${LETTERS[index]}</span>
                <span class="grow">${titles[index]}</span>
                ${run === this.run ? nothing : iconButton(Undo2, `Go back to run ${LETTERS[index]}`, () => emit(this, 'open', run))}
                ${this.pins.includes(run) ? iconButton(PinOff, `Unpin run ${LETTERS[index]}`, () => emit(this, 'unpin', run)) : nothing}
              </div></vt-die
            >`,
        )}
        ${runs.length < 2 ? html`<p class="empty muted">${hint}</p>` : nothing}
      </div>
      <vt-table label="Differences" .table=${table}></vt-table>`;
  }
}

/** A setting's name, and its value in each run. */
type Setting = [string, string[]];

function differingSettings(runs: readonly ClockRun[], { methods }: Catalog): Setting[] {
  const params = methods.flatMap(({ command, params }) => (command === 'clock' ? params : []));
  const nameOf = (key: string) => {
    const { label = key, unit } = params.find((param) => param.key === key) ?? {};
    return unit ? `${label} (${unit})` : label;
  };
  const keys = new Set(runs.flatMap(({ job }) => Object.keys(job.set)));
  keys.delete('timing');
  const settings: Setting[] = [
    ['Design', runs.map(({ job }) => inputName(job))],
    ['Method', runs.map(({ outcome }) => outcome.job.algo ?? '')],
    ['Technology', runs.map(({ outcome }) => outcome.operating.tech)],
    ['Timing', runs.map(({ outcome }) => timingLabel(outcome))],
    ...[...keys].map((key): Setting => [
      nameOf(key),
      runs.map(({ job }) => String(job.set[key] ?? 'default').slice(0, 24)),
    ]),
  ];
  return settings.filter(([, cells]) => new Set(cells).size > 1);
}

function titlesOf(runs: readonly ClockRun[], settings: Setting[]): string[] {
  return runs.map(({ outcome }, index) => {
    const own = settings.map(([name, cells]) =>
      SELF_EVIDENT.includes(name) ? cells[index] : `${name}: ${cells[index]}`,
    );
    return own.join(', ') || `${outcome.job.algo}, ${operatingPoint(outcome)}`;
  });
}

/** Every figure with its change from the first run, the main ones first, then the settings that differ. */
function differences(runs: readonly ClockRun[], settings: Setting[]): Table {
  const spread = (
    cells: (string | number)[],
    change: (index: number) => string | number = () => '',
  ) => cells.flatMap((cell, index) => (index === 0 ? [cell] : [cell, change(index)]));
  const metrics = runs.map(({ outcome }) => metricsOf(outcome));
  const figures = [
    ...new Set([...MAIN_FIGURES, ...metrics.flatMap((each) => [...each.keys()])]),
  ].map((key) => {
    const values = metrics.map((each) => each.get(key) ?? NaN);
    return [keyWithUnit(key), ...spread(values, (index) => percent(values[0]!, values[index]!))];
  });
  return {
    columns: [
      'Figure',
      ...spread(
        runs.map((_, index) => LETTERS[index]!),
        (index) => `${LETTERS[index]} − A (%)`,
      ).map(String),
    ],
    rows: [
      ...figures,
      ['Limits', ...spread(runs.map(({ outcome }) => (outcome.limits_met ? 'met' : 'missed')))],
      ...settings.map(([name, cells]) => [name, ...spread(cells)]),
    ],
  };
}

function percent(from: number, to: number): number {
  // Against a skew that is zero but for rounding, a percentage means nothing.
  return Math.abs(from) < 1e-4 ? NaN : Math.round((1000 * (to - from)) / from) / 10;
}
