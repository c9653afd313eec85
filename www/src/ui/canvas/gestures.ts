/** Mouse, touch and keyboard on a canvas, as pans, zooms, taps and drags. All in pixels. */

import type { Point } from './view';

export interface Surface {
  /** Inside another page, where plain scrolling belongs to that page. */
  embedded(): boolean;
  /** Whether the left and right arrows belong to a player. */
  stepping(): boolean;
  centre(): Point;
  move(from: Point, to: Point, factor: number): void;
  fit(): void;
  hover(at: Point | undefined): void;
  tap(at: Point): void;
  grab(at: Point): PixelDrag | undefined;
  hint(text: string): void;
}

export interface PixelDrag {
  move(to: Point): void;
  end(cancelled: boolean): void;
}

const TAP_SLOP_PX = 5;
const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: 1, y: 0 },
  ArrowRight: { x: -1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};
const ZOOMS: Record<string, number> = { '+': 1.5, '=': 1.5, '-': 1 / 1.5 };

export class Gestures {
  private readonly pointers = new Map<number, Point>();
  /** Where a press began, until it has moved too far to be a tap. */
  private pressed?: Point;
  private drag?: PixelDrag;

  constructor(
    private readonly target: HTMLElement,
    private readonly surface: Surface,
  ) {
    target.addEventListener('pointerdown', (event) => this.down(event));
    target.addEventListener('pointermove', (event) => this.moved(event));
    target.addEventListener('pointerup', (event) => this.up(event, false));
    target.addEventListener('pointercancel', (event) => this.up(event, true));
    target.addEventListener('pointerleave', () => surface.hover(undefined));
    target.addEventListener('wheel', (event) => this.wheel(event), { passive: false });
    target.addEventListener('touchmove', (event) => this.touchMoved(event), { passive: false });
    target.addEventListener('keydown', (event) => this.key(event) && event.preventDefault());
    target.addEventListener('blur', () => {
      this.release(true);
      surface.hover(undefined);
    });
  }

  private place({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.target.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  private down(event: PointerEvent) {
    if (event.button !== 0) return;
    const at = this.place(event);
    this.target.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, at);
    this.release(true);
    this.pressed = this.pointers.size === 1 ? at : undefined;
    this.drag = this.pressed && this.surface.grab(at);
  }

  private moved(event: PointerEvent) {
    const at = this.place(event);
    const last = this.pointers.get(event.pointerId);
    if (!last) return this.surface.hover(at);
    if (this.pressed && distance(this.pressed, at) < TAP_SLOP_PX) return;
    if (this.pressed) this.surface.hover(undefined);
    this.pressed = undefined;
    this.pointers.set(event.pointerId, at);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (this.drag) this.drag.move(at);
    else if (other)
      this.surface.move(
        middle(last, other),
        middle(at, other),
        distance(at, other) / distance(last, other),
      );
    else if (event.pointerType === 'touch' && this.surface.embedded())
      this.surface.hint('Use two fingers to move the picture');
    else this.surface.move(last, at, 1);
  }

  private up(event: PointerEvent, cancelled: boolean) {
    if (!this.pointers.delete(event.pointerId)) return;
    const tapped = this.pressed;
    this.pressed = undefined;
    this.release(cancelled || tapped !== undefined);
    if (tapped && !cancelled) this.surface.tap(tapped);
  }

  private release(cancelled: boolean) {
    this.drag?.end(cancelled);
    this.drag = undefined;
  }

  private touchMoved(event: TouchEvent) {
    const ours = this.drag !== undefined || event.touches.length > 1 || !this.surface.embedded();
    if (ours && event.cancelable) event.preventDefault();
  }

  private wheel(event: WheelEvent) {
    if (this.surface.embedded() && !event.ctrlKey && !event.metaKey)
      return this.surface.hint('Hold Ctrl or ⌘ and scroll to zoom');
    event.preventDefault();
    const deltaPx = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A trackpad's pinch comes as a wheel with Ctrl held, in much smaller steps.
    const power = Math.max(-0.4, Math.min(0.4, -deltaPx * (event.ctrlKey ? 0.01 : 0.002)));
    const at = this.place(event);
    this.surface.move(at, at, Math.exp(power));
  }

  /** The keyboard points with the canvas's centre, and moves the picture under it. */
  private key({ key, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
    if (ctrlKey || metaKey || altKey) return false;
    const { surface } = this;
    if (surface.stepping() && !shiftKey && ARROWS[key]?.x) return false;
    const centre = surface.centre();
    const [arrow, zoom, stepPx] = [ARROWS[key], ZOOMS[key], shiftKey ? 60 : 12];
    if (arrow)
      surface.move(centre, { x: centre.x + arrow.x * stepPx, y: centre.y + arrow.y * stepPx }, 1);
    else if (zoom) surface.move(centre, centre, zoom);
    else if (key === '0') surface.fit();
    else if (key === 'Enter') surface.tap(centre);
    else if (this.drag && (key === ' ' || key === 'Escape')) this.release(key === 'Escape');
    else if (key === ' ') this.drag = surface.grab(centre);
    else return false;
    if (this.drag) this.drag.move(centre);
    else surface.hover(centre);
    return true;
  }
}

function distance(a: Point, b: Point) {
  return Math.hypot(a.x - b.x, a.y - b.y) || 1;
}

function middle(a: Point, b: Point): Point {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
}
