/** `<vt-hand-die>`: the picture of a tree that is being built by hand. */

import { css, html, LitElement, nothing } from 'lit';
import { property, state } from 'lit/decorators.js';
import '../../ui/canvas';
import type { Overlay, PictureCanvas, Spot } from '../../ui/canvas';
import type { Camera } from '../../ui/canvas/view';
import { Theme } from '../../ui/palette';
import { element, memo, swatch } from '../../ui/parts';
import { shared } from '../../ui/styles';
import { EdgeOverlay } from '../edge/overlay';
import type { Playhead } from '../edge/timeline';
import { nodeTip } from '../inspect';
import type { Model } from '../model';
import { treePicture } from '../picture';
import { shading } from '../shading';
import { RING, symbolLegend } from '../symbols';
import type { Builder } from './builder';
import { handOverlay } from './overlay';
import type { Summary } from './summary';

@element('vt-hand-die')
export class HandDie extends LitElement {
  static override styles = [
    shared,
    css`
      :host {
        display: grid;
        grid-template: minmax(0, 1fr) / minmax(0, 1fr);
        min-height: 0;
      }
    `,
  ];

  @property({ attribute: false }) builder!: Builder;
  @property({ attribute: false }) summary!: Summary;
  @property({ attribute: false }) model!: Model;
  @property({ attribute: false }) camera!: Camera;
  @property({ attribute: false }) playhead!: Playhead;
  /** These are the builder's own, and are given so that a change of either draws anew. */
  @property({ attribute: false }) picked?: number;
  @property({ type: Boolean }) joining = false;
  @state() private pointer?: Spot;

  private readonly theme = new Theme(this);
  private readonly edge = new EdgeOverlay(this, () =>
    this.renderRoot.querySelector<PictureCanvas>('vt-canvas'),
  );
  private readonly picture = memo((model: Model) => treePicture(model));

  override render() {
    const { builder, model, pointer } = this;
    const { palette } = this.theme;
    const hovered = pointer && builder.nodeAt(pointer);
    const movable = pointer && builder.nodeAt(pointer, true) !== undefined;
    const handles = handOverlay(builder, this.summary, model, hovered, pointer);
    const overlay: Overlay = (...args) => this.edge.paint(model, ...args) || handles(...args);
    const isSink = hovered !== undefined && model.sinkAt[hovered]! >= 0;
    return html`<vt-canvas
      label="Your tree"
      upright
      style="--cursor: ${movable && !this.joining ? 'move' : hovered === undefined ? 'grab' : 'pointer'}"
      .camera=${this.camera}
      .picture=${this.picture(model)}
      .overlay=${overlay}
      .tip=${isSink && !model.unfinished ? nodeTip(model, hovered) : undefined}
      .grab=${(at: Spot) => builder.grab(at)}
      @hover=${({ detail }: CustomEvent<Spot | null>) => (this.pointer = detail ?? undefined)}
      @tap=${({ detail }: CustomEvent<Spot>) => (this.playhead.moveTo(undefined), builder.choose(builder.nodeAt(detail)))}
      @keydown=${({ key }: KeyboardEvent) => key === 'Escape' && builder.pick(undefined)}
    >
      <slot slot="options" name="options"></slot>
      <div slot="legend" class="legend">
        <span>Sinks:</span>${shading(model, 'arrival').legend(palette)}
        ${model.unfinished ? swatch(palette.accent, 'Free root', RING) : nothing}${symbolLegend(model, palette)}
      </div>
    </vt-canvas>`;
  }
}
