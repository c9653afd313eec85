/** `<vt-waveforms>`: the picked sink's edges from the transient solver, or every sink's. Fires `shown`. */

import { html, LitElement, nothing, type PropertyValues } from 'lit';
import { property, state } from 'lit/decorators.js';
import type { Waveform } from '../../generated/types/Waveform';
import type { Session } from '../core/session';
import type { Chart } from '../core/types';
import { SideWork } from '../shell/side-work';
import '../ui/chart';
import { number } from '../ui/format';
import { seriesColor, Theme, type Palette } from '../ui/palette';
import { checkbox, element, emit, memo } from '../ui/parts';
import { shared, stacked } from '../ui/styles';
import type { Table } from '../ui/table';
import type { ClockRun, Model } from './model';
import { shading } from './shading';

/** More lines than this only thicken the band that they make. */
const MAX_OVERLAID = 120;
const DEBOUNCE_MS = 60;

interface Simulated {
  model: Model;
  waves: Waveform[];
}

@element('vt-waveforms')
export class Waveforms extends LitElement {
  static override styles = [shared, stacked];

  @property({ attribute: false }) session!: Session;
  @property({ attribute: false }) model!: Model;
  /** The run to simulate; nothing while it is unfinished. */
  @property({ attribute: false }) run?: ClockRun;
  @property({ attribute: false }) node?: number;
  @state() private overlaid = false;

  private readonly theme = new Theme(this);
  private readonly work = new SideWork<Simulated>(this);
  private shown?: number;
  private readonly plotted = memo(plot);

  override willUpdate(changed: PropertyValues) {
    if (!['run', 'node', 'overlaid'].some((name) => changed.has(name))) return;
    const { run, node, session } = this;
    const model = this.model;
    const nodes = [
      ...(this.overlaid ? spreadOfSinks(model) : []),
      ...(node === undefined ? [] : [node]),
    ];
    if (nodes.length === 0) this.work.clear();
    else if (!run) this.work.stop();
    else
      this.work.start(
        async () => ({ model, waves: await session.ask('waveforms', { job: run.job, nodes }) }),
        DEBOUNCE_MS,
      );
  }

  override updated() {
    const { node, work } = this;
    if (work.busy || node === this.shown) return;
    this.shown = node;
    // After the chart has taken its height.
    requestAnimationFrame(() => emit(this, 'shown', null));
  }

  override render() {
    const { value, error, busy } = this.work;
    const plotted = value && this.plotted(value, this.node, this.theme.palette);
    const name =
      this.overlaid || this.node === undefined ? '' : (this.model.nameAt(this.node) ?? 'node');
    const thinned = this.overlaid && this.model.sinks > MAX_OVERLAID;
    const note =
      error?.message ??
      (busy && !value
        ? 'Simulating…'
        : !value
          ? 'Pick a sink in the picture to see its edges.'
          : thinned
            ? `${MAX_OVERLAID} of ${number(this.model.sinks)} sinks, spread evenly from the first to the last.`
            : '');
    return html`${
      plotted && !error
        ? html`<vt-chart heading="Waveforms" .chart=${plotted.chart} .table=${plotted.table}>
            <span slot="aside" class="badge"
              >Transient${name && `, ${name.slice(-16)}`}</span
            ></vt-chart
          >`
        : html`<h2>Waveforms</h2>`
    }
    ${note ? html`<p class="note">${note}</p>` : nothing}
    ${checkbox('Overlay all sinks', this.overlaid, (on) => (this.overlaid = on))}`;
  }
}

function spreadOfSinks({ names, latenessPs, scene }: Model): number[] {
  const order = [...names.keys()].sort((a, b) => latenessPs[a]! - latenessPs[b]!);
  const count = Math.min(order.length, MAX_OVERLAID);
  return Array.from(
    { length: count },
    (_, index) =>
      scene.sinkNode[order[Math.round((index * (order.length - 1)) / Math.max(count - 1, 1))]!]!,
  );
}

function plot(
  { model, waves }: Simulated,
  picked: number | undefined,
  palette: Palette,
): { chart: Chart; table: Table } {
  const shades = shading(model, 'arrival');
  const alone = waves.length === 1;
  const edges = waves
    .toSorted((a, b) => Number(a.node === picked) - Number(b.node === picked))
    .flatMap(({ node, rising, falling }) => [
      { node, edge: 'Rising', points: rising },
      { node, edge: 'Falling', points: falling },
    ]);
  const color = (node: number, index: number) =>
    alone
      ? seriesColor(palette, index)
      : node === picked
        ? palette.lit
        : shades.color(shades.shadeOf(model.sinkAt[node]!), palette);
  const [time, voltage] = ['Time after the source’s edge (ps)', 'Voltage (V)'];
  return {
    chart: {
      x: { label: time },
      y: { label: voltage },
      series: edges.map(({ node, edge, points }, index) => ({
        name: alone ? `${edge} source` : '',
        shape: 'line',
        points,
        color: color(node, index),
      })),
    },
    table: {
      columns: ['Sink', 'Source', time, voltage],
      rows: edges.flatMap(({ node, edge, points }) =>
        points.map((point) => [model.nameAt(node) ?? `node ${node}`, edge, ...point]),
      ),
    },
  };
}
