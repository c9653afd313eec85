/**
 * `<vt-canvas>`: a picture to pan and zoom by mouse, touch or keyboard, and to save.
 * Fires `hover` (a `Spot`, or null on leaving) and `tap` (a `Spot`). Slots: `tools`, `options`, `legend`.
 */

import { html, LitElement, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { property, query, state } from 'lit/decorators.js';
import { Maximize, Minus, Plus } from 'lucide';
import { Gestures, type Surface } from './canvas/gestures';
import { SvgPen, type Pen } from './canvas/pen';
import { offscreenPen, prepare, Renderer } from './canvas/renderer';
import { paintScaleBar } from './canvas/scale-bar';
import { canvasStyles } from './canvas/styles';
import { Camera, View, type Insets, type Picture, type Point } from './canvas/view';
import { Theme, type Palette } from './palette';
import { element, emit, iconButton, memo } from './parts';
import './popup';
import { savePng, saveSvg } from './save';
import { shared } from './styles';

/** A point of the picture, with the view that says how near a pixel is. */
export interface Spot extends Point {
  view: View;
}

export interface Drag {
  move(to: Spot): void;
  end(cancelled: boolean): void;
}

export type Overlay = (pen: Pen, view: View, palette: Palette) => void;

export interface Tip extends Point {
  content: TemplateResult;
}

const SETTLE_MS = 120;
/** Room beyond the picture's bounds for the labels of things at its edge. */
const LABEL_PX = { side: 32, above: 20 };
/** A toolbar with its margin. */
const TOOLBAR_PX = 44;
/** A canvas lower than this, and wider than it is high, has more to spare at its sides. */
const MAX_SQUAT_HEIGHT_PX = 480;
const ZOOM_RANGE = { least: 0.2, most: 1e5 };

@element('vt-canvas')
export class PictureCanvas extends LitElement {
  static override styles = [shared, canvasStyles];

  /** What the picture is, for screen readers and file names. */
  @property() label = '';
  /** Repainted only when it is another object. */
  @property({ attribute: false }) picture?: Picture;
  /** Highlights, painted over the picture on every frame. */
  @property({ attribute: false }) overlay?: Overlay;
  @property({ attribute: false }) tip?: Tip;
  @property({ attribute: false }) camera = new Camera();
  /** Asked on each press; a `Drag` takes the gesture instead of panning. */
  @property({ attribute: false }) grab?: (at: Spot) => Drag | undefined;
  /** Lets the toolbars stand at the sides of a low canvas. They must hold icons only. */
  @property({ type: Boolean }) upright = false;
  /** Leaves the left and right arrows to a player, unless Shift is held. */
  @property({ type: Boolean }) stepping = false;
  @state() private hint = '';
  @query('.surface') private surface!: HTMLElement;
  @query('#picture') private screen!: HTMLCanvasElement;
  @query('#overlay') private glass!: HTMLCanvasElement;
  @query('.bottom') private legend!: HTMLElement | null;
  @query('.top') private tools!: HTMLElement | null;
  @query('.tip') private tipBox!: HTMLElement | null;

  private readonly theme = new Theme(this);
  private readonly renderer = new Renderer();
  private readonly fit = memo((...args: Parameters<typeof View.fitting>) => View.fitting(...args));
  private size = { width: 0, height: 0, insets: { top: 0, right: 0, bottom: 0, left: 0 } };
  private frameRequest = 0;
  private movedAt = -Infinity;
  private hintTimer = 0;

  private readonly resizes = new ResizeObserver(() => {
    const [width, height] = [this.clientWidth, this.clientHeight];
    // The picture must not move under a drag or a zoom because its legend changed.
    const held = this.camera.box && this.size.width === width && this.size.height === height;
    const squat = this.upright && height < MAX_SQUAT_HEIGHT_PX && width > 1.1 * height;
    this.toggleAttribute('squat', squat);
    if (!held) this.size = { width, height, insets: this.insets(squat) };
    this.schedule();
  });

  private readonly cameraMoved = () => {
    this.movedAt = performance.now();
    this.schedule();
  };

  get view(): View | undefined {
    const { picture, camera, size } = this;
    if (!picture || !size.width || !size.height) return undefined;
    return this.fit(camera.box ?? picture.bounds, size.width, size.height, picture, size.insets);
  }

  override connectedCallback() {
    super.connectedCallback();
    this.resizes.observe(this);
    void this.updateComplete.then(() => this.legend && this.resizes.observe(this.legend));
    this.camera.addEventListener('change', this.cameraMoved);
  }

  override disconnectedCallback() {
    super.disconnectedCallback();
    this.resizes.disconnect();
    this.camera.removeEventListener('change', this.cameraMoved);
  }

  override render() {
    const saves = [
      { label: 'Save as SVG', act: () => this.saveSvg() },
      { label: 'Save as PNG', act: () => this.savePng() },
    ];
    return html` <div
        class="surface"
        tabindex="0"
        role="application"
        aria-label=${this.label}
        aria-describedby="keys"
      >
        <canvas id="picture"></canvas><canvas id="overlay"></canvas>
      </div>
      <p id="keys" class="hint">
        ${this.stepping ? '← and → step, Shift and arrows move' : 'Arrows move'}, + and − zoom, 0
        fits, Enter picks${this.grab ? ', Space grabs and drops' : ''}
      </p>
      <div class="top">
        <slot name="tools" class="tools"></slot>
        <div class="toolbar floating">
          <slot name="options"></slot>
          <span class="zoom row"
            >${iconButton(Minus, 'Zoom out', () => this.zoom(1 / 1.6))}${iconButton(Plus, 'Zoom in', () => this.zoom(1.6))}</span
          >
          ${iconButton(Maximize, 'Fit to view', () => this.camera.look())}
          <vt-popup label="Save picture" .actions=${saves}></vt-popup>
        </div>
      </div>
      <div class="bottom"><slot name="legend"></slot></div>
      <div aria-live="polite">
        ${this.tip ? html`<div class="tip floating">${this.tip.content}</div>` : nothing}
      </div>
      ${this.hint ? html`<p class="hint">${this.hint}</p>` : nothing}`;
  }

  override firstUpdated() {
    new Gestures(this.surface, this.gestureSurface());
  }

  override updated(changed: PropertyValues<this>) {
    if (changed.has('camera')) {
      changed.get('camera')?.removeEventListener('change', this.cameraMoved);
      this.camera.addEventListener('change', this.cameraMoved);
    }
    this.schedule();
  }

  private insets(squat: boolean): Insets {
    const side = squat ? TOOLBAR_PX + LABEL_PX.side / 2 : LABEL_PX.side;
    const legendPx = Math.min(this.legend?.offsetHeight ?? 0, this.clientHeight / 4);
    const toolsPx = squat ? 0 : Math.max(8 + (this.tools?.offsetHeight ?? 0), TOOLBAR_PX);
    return {
      top: toolsPx + LABEL_PX.above,
      right: side,
      bottom: Math.max(legendPx, 26) + LABEL_PX.above,
      left: this.querySelector('[slot=tools].toolbar') ? side : LABEL_PX.side,
    };
  }

  private gestureSurface(): Surface {
    const spot = (pixel?: Point) =>
      pixel && this.view ? { ...this.view.at(pixel), view: this.view } : null;
    return {
      embedded: () => getComputedStyle(this.surface).touchAction !== 'none',
      stepping: () => this.stepping,
      centre: () => this.centre,
      move: (from, to, factor) => this.move(from, to, factor),
      fit: () => this.camera.look(),
      hover: (pixel) => emit(this, 'hover', spot(pixel)),
      tap: (pixel) => this.view && emit(this, 'tap', spot(pixel)),
      grab: (pixel) => {
        const start = spot(pixel);
        const drag = start && this.grab?.(start);
        if (!drag) return undefined;
        // A drag may change the picture's bounds, which must not move it under the pointer.
        this.camera.box ??= this.picture?.bounds;
        return {
          move: (to) => drag.move(spot(to) ?? start),
          end: (cancelled) => drag.end(cancelled),
        };
      },
      hint: (text) => {
        this.hint = text;
        clearTimeout(this.hintTimer);
        this.hintTimer = window.setTimeout(() => (this.hint = ''), 1200);
      },
    };
  }

  private get centre(): Point {
    return this.view?.middle ?? { x: 0, y: 0 };
  }

  private zoom(factor: number) {
    this.move(this.centre, this.centre, factor);
  }

  private move(from: Point, to: Point, factor: number) {
    const { view, picture } = this;
    if (!view || !picture) return;
    const zoom =
      view.scaleX /
      View.fitting(picture.bounds, view.width, view.height, picture, this.size.insets).scaleX;
    const allowed = factor < 1 ? zoom > ZOOM_RANGE.least : zoom < ZOOM_RANGE.most;
    this.camera.look(view.moved(from, to, allowed ? factor : 1));
  }

  /** Draws on the next frame. An overlay that animates by itself calls this. */
  schedule() {
    this.frameRequest ||= requestAnimationFrame(() => {
      this.frameRequest = 0;
      this.drawFrame();
    });
  }

  private drawFrame() {
    const { picture, view } = this;
    const [screen, glass] = [this.screen.getContext('2d'), this.glass.getContext('2d')];
    if (!picture || !view || !screen || !glass) return;
    const moving = performance.now() - this.movedAt < SETTLE_MS;
    const final = this.renderer.draw(
      screen,
      { picture, view, palette: this.theme.palette },
      moving,
    );
    prepare(glass, view);
    this.paintOverlay(glass, view);
    this.surface.style.setProperty('--middle', `${view.middle.x}px ${view.middle.y}px`);
    this.placeTip(view);
    this.toggleAttribute('painted', final);
    if (!final) this.schedule();
  }

  private paintOverlay(pen: Pen, view: View) {
    this.overlay?.(pen, view, this.theme.palette);
    if (this.picture?.unit) paintScaleBar(pen, view, this.theme.palette, this.picture.unit);
  }

  private placeTip(view: View) {
    const { tip, tipBox } = this;
    if (!tip || !tipBox) return;
    const beside = (at: number, size: number, room: number) =>
      `${Math.max(4, Math.min(at + size + 18 > room ? at - size - 14 : at + 14, room - size - 4))}px`;
    tipBox.style.left = beside(view.x(tip.x), tipBox.offsetWidth, view.width);
    tipBox.style.top = beside(view.y(tip.y), tipBox.offsetHeight, view.height);
  }

  private paintWhole(pen: Pen, view: View) {
    pen.fillStyle = this.theme.palette.stage;
    pen.fillRect(0, 0, view.width, view.height);
    const steps = this.picture?.paint(pen, view, this.theme.palette);
    while (steps && !steps.next().done);
    this.paintOverlay(pen, view);
  }

  private saveSvg() {
    if (!this.view) return;
    const pen = new SvgPen(this.view.width, this.view.height);
    this.paintWhole(pen, this.view);
    saveSvg(this.label, pen.toString());
  }

  private savePng() {
    if (!this.view) return;
    const pen = offscreenPen();
    prepare(pen, this.view, 2);
    this.paintWhole(pen, this.view);
    savePng(this.label, pen.canvas);
  }
}
