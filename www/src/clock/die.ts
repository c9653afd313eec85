/** `<vt-die>`: a clock network to look into and, given a session, to edit. Fires `pick` with a node. */

import { css, html, LitElement, nothing } from 'lit';
import { property, state } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import {
  CirclePlus,
  Eraser,
  Move,
  MousePointer2,
  SquareDashed,
  SquarePower,
  SquareSlash,
  Zap,
  type IconNode,
} from 'lucide';
import type { Session } from '../core/session';
import '../ui/canvas';
import type { Overlay, PictureCanvas, Spot } from '../ui/canvas';
import { circle } from '../ui/canvas/pen';
import { Camera, pixels, type Box, type Picture } from '../ui/canvas/view';
import { Theme } from '../ui/palette';
import { element, emit, iconButton, memo, valueOf } from '../ui/parts';
import { shared } from '../ui/styles';
import { EdgeOverlay } from './edge/overlay';
import type { Playhead } from './edge/timeline';
import { Editor, REACH_PX } from './editing';
import { highlight, highlightPair, nodeTip } from './inspect';
import type { Model } from './model';
import { treePicture } from './picture';
import { sinkRadius } from './sizes';
import { shadeChoices, shading, wireLegend, type Shade, type ShadeBy } from './shading';
import { symbolLegend } from './symbols';

const REGION_ICONS: Record<string, IconNode> = {
  blockages: SquareSlash,
  gate_regions: SquarePower,
  domain_regions: Zap,
};

@element('vt-die')
export class Die extends LitElement {
  static override styles = [
    shared,
    css`
      :host {
        display: grid;
        grid-template: minmax(0, 1fr) / minmax(0, 1fr);
        min-width: 0;
        min-height: 0;
      }
      .legend select {
        width: auto;
        min-height: 26px;
        margin: 0 -4px;
        font-size: 11.5px;
        padding-block: 0;
      }
    `,
  ];

  @property({ attribute: false }) model?: Model;
  /** Makes it editable. */
  @property({ attribute: false }) session?: Session;
  @property({ attribute: false }) camera = new Camera();
  /** The area to fit, where several dies must share one scale. */
  @property({ attribute: false }) bounds?: Box;
  /** In place of the colour menu's choice. */
  @property({ attribute: false }) shade?: Shade;
  @property({ attribute: false }) picked?: number;
  /** The sink that was picked before `picked`, if both are sinks. */
  @property({ attribute: false }) launch?: number;
  @property({ attribute: false }) playhead?: Playhead;
  @property({ attribute: false }) litSinks?: readonly number[];
  /** Without the colour menu and the symbols' legend, for a small place. */
  @property({ type: Boolean }) plain = false;
  @property() label = 'Clock network';
  @state() private hovered?: number;
  @state() private shadeBy: ShadeBy = 'arrival';
  /** `inspect`, `move`, `add`, `erase`, or the key of a parameter to draw. */
  @state() private tool = 'inspect';

  private readonly theme = new Theme(this);
  private readonly edge = new EdgeOverlay(this, () =>
    this.renderRoot.querySelector<PictureCanvas>('vt-canvas'),
  );
  private readonly editorOf = memo(
    (session?: Session) => session && new Editor(session, () => this.requestUpdate()),
  );
  private readonly picture = memo((model: Model, by: Shade, bounds?: Box): Picture => ({
    ...treePicture(model, by),
    bounds: bounds ?? model.bounds,
  }));
  private readonly legend = memo((model: Model, by: Shade, palette: Theme['palette']) => [
    shading(model, by).legend(palette),
    wireLegend(model, palette),
    symbolLegend(model, palette),
  ]);
  private readonly choices = memo(shadeChoices);

  private get editor() {
    const editable = ['edit', 'input'].every((name) => this.session?.view.allows(name));
    return editable ? this.editorOf(this.session) : undefined;
  }

  override willUpdate(changed: Map<string, unknown>) {
    if (changed.has('model')) this.hovered = undefined;
    if (this.model && !this.choices(this.model).some(([by]) => by === this.shadeBy))
      this.shadeBy = 'arrival';
    if (!this.tools().some(([tool]) => tool === this.tool)) this.tool = 'inspect';
  }

  override render() {
    const { model, shadeBy, tool, editor } = this;
    if (!model) return nothing;
    const node = editor?.held ? undefined : (this.hovered ?? this.picked);
    const cursor =
      tool === 'inspect'
        ? this.hovered === undefined
          ? 'grab'
          : 'pointer'
        : tool === 'move'
          ? 'move'
          : 'crosshair';
    return html`<vt-canvas
      label=${this.label}
      ?upright=${!this.plain}
      style="--cursor: ${cursor}"
      .camera=${this.camera}
      .picture=${this.picture(model, this.shade ?? shadeBy, this.bounds)}
      .overlay=${this.overlay(model, node)}
      .tip=${node === undefined || tool !== 'inspect' || (this.launch !== undefined && this.hovered === undefined) ? undefined : nodeTip(model, node)}
      .grab=${tool === 'inspect' ? undefined : (at: Spot) => this.grab(model, at)}
      @hover=${({ detail }: CustomEvent<Spot | null>) => (this.hovered = detail ? nodeNear(model, detail) : undefined)}
      @tap=${({ detail }: CustomEvent<Spot>) => this.tap(model, detail)}
    >
      ${
        editor
          ? html`<div slot="tools" class="toolbar floating" role="group" aria-label="Tools">
              ${this.tools().map(([name, shape, label]) => iconButton(shape, label, () => (this.tool = name), { pressed: name === tool }))}
            </div>`
          : nothing
      }
      <slot slot="tools" name="tools"></slot>
      <slot slot="options" name="options"></slot>
      <div slot="legend" class="legend">
        <select
          aria-label="Colour sinks by"
          ?hidden=${this.plain}
          title="Colour sinks by"
          @change=${(event: Event) => (this.shadeBy = valueOf(event) as ShadeBy)}
        >
          ${this.choices(model).map(([by, label]) => html`<option value=${by} .selected=${live(by === shadeBy)}>${label}</option>`)}
        </select>
        ${this.legend(model, this.shade ?? shadeBy, this.theme.palette).slice(0, this.plain ? 1 : undefined)}
      </div>
    </vt-canvas>`;
  }

  private tools(): [string, IconNode, string][] {
    const regions = this.editor?.regionParams;
    if (!regions) return [];
    return [
      ['inspect', MousePointer2, 'Inspect'],
      ['move', Move, 'Move sinks and regions'],
      ['add', CirclePlus, 'Add sinks'],
      ...regions.map(({ key, label }): [string, IconNode, string] => [
        key,
        REGION_ICONS[key] ?? SquareDashed,
        `Draw ${label.toLowerCase()}`,
      ]),
      ['erase', Eraser, 'Delete sinks and regions'],
    ];
  }

  private grab(model: Model, at: Spot) {
    const { editor, tool } = this;
    if (tool === 'move') return editor?.move(model, at);
    return tool === 'add' || tool === 'erase' ? undefined : editor?.draw(model, tool, at);
  }

  private tap(model: Model, at: Spot) {
    if (this.tool === 'add') this.editor?.addSink(model, at);
    else if (this.tool === 'erase') this.editor?.erase(model, at);
    else emit(this, 'pick', nodeNear(model, at) ?? null);
  }

  private overlay(model: Model, node: number | undefined): Overlay {
    const { editor } = this;
    const lit = highlight(model, this.launch === undefined ? node : this.hovered, this.litSinks);
    const { launch, picked } = this;
    const pair =
      launch === undefined || picked === undefined
        ? undefined
        : highlightPair(model, launch, picked);
    const drawn =
      editor?.regionParams
        .filter(({ key }) => this.tool !== 'inspect' && key !== 'blockages')
        .flatMap(({ key }) => editor.regions(model, key)) ?? [];
    const held = editor?.held;
    return (pen, view, palette) => {
      if (this.edge.paint(model, pen, view, palette)) return;
      pair?.(pen, view, palette);
      lit(pen, view, palette);
      Object.assign(pen, { strokeStyle: palette.accent, lineWidth: 1.5 });
      pen.beginPath();
      for (const region of drawn) pen.rect(...pixels(view, region));
      if (held && 'x0' in held) pen.rect(...pixels(view, held));
      else if (held) circle(pen, view.x(held.x), view.y(held.y), sinkRadius(model, view) + 4);
      pen.stroke();
    };
  }
}

function nodeNear(model: Model, at: Spot) {
  return model.nearest(at, REACH_PX / at.view.scaleX);
}
