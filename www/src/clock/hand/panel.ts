/** `<vt-hand-panel>`: the subtrees to join, and the picked point with all that can be done to it. */

import { css, html, LitElement, nothing, type PropertyValues } from 'lit';
import { property } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { repeat } from 'lit/directives/repeat.js';
import { Scale } from 'lucide';
import { count, number } from '../../ui/format';
import { term, withTerms } from '../../ui/glossary';
import { Theme } from '../../ui/palette';
import { element, facts, icon, menu, valueOf } from '../../ui/parts';
import { shared, stacked } from '../../ui/styles';
import { sideColor } from '../sides';
import '../steps/equation';
import type { ClockStep } from '../steps/trace';
import type { Builder } from './builder';
import { picoseconds, type Summary } from './summary';

/** Longer lists help nobody, and are slow to draw during a drag. */
const MAX_LISTED_SUBTREES = 48;
const MAX_LISTED_NODES = 150;

@element('vt-hand-panel')
export class HandPanel extends LitElement {
  static override styles = [
    shared,
    stacked,
    css`
      :host,
      fieldset {
        gap: 8px;
      }
      fieldset {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
        min-width: 0;
        margin: 0;
        padding: 0;
        border: 0;
      }
      .subtrees {
        gap: 4px;
      }
      .subtrees button {
        max-width: 100%;
        min-height: 26px;
        padding: 1px 7px;
        font-size: 12px;
        white-space: normal;
        overflow-wrap: anywhere;
      }
      .branch {
        display: grid;
        gap: 4px;
        padding-left: 8px;
        border-left: 3px solid var(--color, var(--vt-line));
        font-size: 12px;
      }
      label.row {
        gap: 5px;
        font-size: 12px;
      }
      label.row input[type='number'] {
        width: 78px;
        padding-inline: 6px;
      }
      b {
        font-weight: 600;
      }
      button.again {
        margin: -4px -8px -4px 0;
        font-size: 12px;
      }
    `,
  ];

  @property({ attribute: false }) builder!: Builder;
  @property({ attribute: false }) summary!: Summary;
  /** These are the builder's own, and are given so that a change of any renders anew. */
  @property({ attribute: false }) picked?: number;
  @property({ type: Boolean }) joining = false;
  @property({ attribute: false }) working?: ClockStep;

  private readonly theme = new Theme(this);
  private hadFocus = false;

  override willUpdate() {
    this.hadFocus = this.matches(':focus-within');
  }

  /** An edit may remove the button that made it. The keyboard then goes on from the likely next one. */
  override updated(changed: PropertyValues<this>) {
    if (!this.hadFocus || this.matches(':focus-within') || !changed.has('summary')) return;
    const likely = ['.balance', '.size select', '.subtrees button', 'select'];
    likely
      .map((selector) => this.renderRoot.querySelector<HTMLElement>(selector))
      .find(Boolean)
      ?.focus();
  }

  override render() {
    const { builder, summary, picked, joining } = this;
    const { shown } = builder;
    const roots = shown.roots.map((root) => shown.output(root));
    const subtree = (root: number) =>
      html`<button
        aria-pressed=${joining && root === picked ? 'true' : 'false'}
        @click=${() => builder.choose(root)}
      >
        ${summary.name(root)}
      </button>`;
    const hint =
      roots.length === 1
        ? 'Every sink is joined. Pick or drag a tapping point to tune it, from the sinks upwards.'
        : joining
          ? `Now pick the subtree to join with ${summary.name(picked ?? 0)}.`
          : `${count(roots.length, 'subtree')}. To join two, pick their ringed roots in the picture${roots.length <= MAX_LISTED_SUBTREES ? ', or their names here' : ''}.`;
    return html`<fieldset ?disabled=${!builder.editable} aria-label="Your tree">
      <div class="row">
        <h2 class="grow">Your tree</h2>
        <button
          class="quiet again"
          ?disabled=${roots.length === shown.nodes.length}
          @click=${() => builder.startAgain()}
        >
          Start from nothing
        </button>
      </div>
      <p class="note" role="status">${hint}</p>
      ${roots.length > 1 && roots.length <= MAX_LISTED_SUBTREES ? html`<div class="subtrees row wrap" role="group" aria-label="Subtrees">${repeat(roots, (root) => root, subtree)}</div>` : nothing}
      ${picked === undefined ? nothing : this.renderPicked(picked)} ${this.renderNodeMenu()}
    </fieldset>`;
  }

  private titleOf(node: number): string {
    const { shown } = this.builder;
    const { sink, cells } = shown.nodes[node]!;
    const kind = cells.length
      ? 'Buffer above'
      : shown.children(node).length > 1
        ? 'Tapping point of'
        : 'Point above';
    return sink === undefined ? `${kind} ${this.summary.name(node)}` : `Sink ${sink}`;
  }

  private renderNodeMenu() {
    const { builder, picked } = this;
    const { shown } = builder;
    if (shown.nodes.length > MAX_LISTED_NODES || shown.roots.length === shown.nodes.length)
      return nothing;
    const nodes = [...shown.nodes.keys()].filter((node) => shown.output(node) === node);
    const options = [
      ['', 'Pick any point…'] as const,
      ...nodes.map((node) => [String(node), this.titleOf(node)] as const),
    ];
    return menu(
      'Picked point',
      options,
      String(picked ?? ''),
      (node) => builder.pick(node ? Number(node) : undefined),
      { bare: true },
    );
  }

  private renderPicked(node: number) {
    const { builder, summary, working } = this;
    const { shown, model } = builder;
    const own = shown.nodes[node]!;
    const branches = shown.children(node);
    const movable = own.sink === undefined && !builder.isFixed(node);
    const [a = 0, b = 0] = branches;
    const lagPs = summary.delayPs(a, node) - summary.delayPs(b, node);
    const verdict =
      Math.abs(lagPs) < 0.005
        ? html`<b class="good">Balanced.</b>`
        : html`<b class="bad">${lagPs > 0 ? 'A' : 'B'} is ${picoseconds(Math.abs(lagPs))} later.</b>
            ${withTerms(`Drag the point towards ${lagPs > 0 ? 'A' : 'B'}, or snake the other wire.`)}`;
    return html`<h3>${this.titleOf(node)}</h3>
      ${
        branches.length === 2
          ? html`<p class="note">${verdict}</p>
              <div class="row wrap">
                <button
                  class="primary balance"
                  ?disabled=${!movable}
                  @click=${() => builder.balance(node)}
                >
                  ${icon(Scale)} Balance this merge
                </button>
                <button @click=${() => builder.takeApart(node)}>Take apart</button>
              </div>
              ${branches.map((child, side) => this.renderWire(child, `${'AB'[side]}`, sideColor(this.theme.palette, side), node))}`
          : nothing
      }
      ${branches.length > 2 ? html`<div class="row"><button @click=${() => builder.takeApart(node)}>Take apart</button></div>` : nothing}
      ${own.cells[0] ? this.renderCell(node, own.cells[0].cell) : nothing}
      ${
        own.sink === undefined
          ? nothing
          : facts([
              ['Load', `${number(model.scene.sinkCapFf[model.sinkAt[node]!]!)} fF`],
              ['Arrival', picoseconds(model.scene.arrivalPs[node]!)],
            ])
      }
      ${shown.isRoot(node) ? nothing : this.renderWire(shown.input(node), 'Above')}
      <div class="row wrap">
        ${movable ? (['x', 'y'] as const).map((axis) => this.field(axis, `${axis} in µm`, own[axis], (value) => builder.move(node, { ...own, [axis]: value }))) : nothing}
        ${shown.isRoot(node) && !builder.isFixed(node) ? this.bufferButton(node, 'Add a buffer to drive it') : nothing}
      </div>
      ${
        working
          ? html`<h3>How it was balanced</h3>
              <vt-equation .step=${working}></vt-equation>`
          : nothing
      }`;
  }

  /** The wire that ends at `node`. With `from`, also the delay from there to the sinks below it. */
  private renderWire(node: number, name: string, color?: string, from?: number) {
    const { builder, summary } = this;
    const isBranch = from !== undefined;
    const where = isBranch ? `to ${name}` : 'above';
    return html`<div class="branch" style=${color ? `--color: ${color}` : nothing}>
      <p>
        <b>${name}</b>${isBranch ? ` ${summary.name(node)}` : ''}:
        ${number(builder.shown.wireUm(node), 4)} µm of
        wire${isBranch ? html`, <b>${picoseconds(summary.delayPs(node, from))}</b> to its sinks` : nothing}
      </p>
      <div class="row wrap">
        ${this.field(term('Snake'), `Snake in the wire ${where}, in µm`, builder.shown.nodes[node]!.snakeUm, (value) => builder.snake(node, value), 0)}
        ${this.bufferButton(node, `Add a buffer to the wire ${where}`)}
      </div>
    </div>`;
  }

  private renderCell(node: number, cell: string) {
    const { builder } = this;
    const names = [...new Set([...builder.cellNames, cell])].map((name) => [name, name] as const);
    return html`<div class="row size">
      <div class="grow">
        ${menu('Buffer size', names, cell, (name) => builder.resize(node, name), { bare: true })}
      </div>
      <button @click=${() => builder.deleteBuffer(node)}>Delete the buffer</button>
    </div>`;
  }

  private bufferButton(node: number, label: string) {
    const { builder } = this;
    return html`<button
      aria-label=${label}
      title=${label}
      ?disabled=${builder.cellNames.length === 0}
      @click=${() => builder.addBuffer(node)}
    >
      Add a buffer
    </button>`;
  }

  /** The arrow keys move it by about a hundredth of the sinks' spacing. */
  private field(
    shown: unknown,
    label: string,
    value: number,
    set: (value: number) => void,
    min?: number,
  ) {
    const stepUm = 10 ** Math.round(Math.log10(this.builder.model.pitchUm / 100));
    const nudge = (event: KeyboardEvent) => {
      const sign = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!sign) return;
      event.preventDefault();
      set(Number((Number(valueOf(event)) + sign * stepUm * (event.shiftKey ? 10 : 1)).toFixed(4)));
    };
    const commit = (event: Event) =>
      valueOf(event) && Math.abs(Number(valueOf(event))) < 1e9 && set(Number(valueOf(event)));
    return html`<label class="row"
      >${shown}<input
        type="number"
        step="any"
        min=${min ?? nothing}
        aria-label=${label}
        .value=${live(String(Number(value.toFixed(2))))}
        @keydown=${nudge}
        @change=${commit}
      />${min === undefined ? nothing : 'µm'}</label
    >`;
  }
}
