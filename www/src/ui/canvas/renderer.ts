/**
 * Keeps frames short whatever the picture's size. A picture that does not paint within one slice
 * is painted over several, off screen, while its last bitmap is stretched to follow the view.
 */

import type { Palette } from '../palette';
import type { Picture, View } from './view';

export interface Frame {
  picture: Picture;
  view: View;
  palette: Palette;
}

interface Bitmap extends Frame {
  pen: CanvasRenderingContext2D;
}

const SLICE_MS = 8;

export class Renderer {
  private sharp?: Bitmap;
  /** The widest view painted of this picture: it fills what `sharp` does not cover. */
  private overview?: Bitmap;
  private painting?: Bitmap & { steps?: Iterator<unknown>; slices: number };
  private spare?: CanvasRenderingContext2D;
  private heavy = false;
  /** What the screen holds, if that is final. */
  private shown?: Frame;

  /** Draws the best there is of `frame`, and says whether that was final. */
  draw(screen: CanvasRenderingContext2D, frame: Frame, moving: boolean): boolean {
    if (same(this.shown, frame)) return true;
    const onlyMoved = this.sharp?.picture === frame.picture;
    if (!same(this.sharp, frame) && !(moving && this.heavy && onlyMoved)) this.advance(frame);
    prepare(screen, frame.view);
    const final = same(this.sharp, frame);
    if (!final && this.overview && this.overview !== this.sharp)
      project(screen, this.overview, frame.view);
    if (this.sharp) project(screen, this.sharp, frame.view);
    this.shown = final ? frame : undefined;
    return final;
  }

  private advance(frame: Frame) {
    if (!this.painting || !same(this.painting, frame)) {
      const pen = this.painting?.pen ?? this.spare ?? offscreenPen();
      this.spare = undefined;
      prepare(pen, frame.view);
      const steps = frame.picture.paint(pen, frame.view, frame.palette) ?? undefined;
      this.painting = { ...frame, pen, steps, slices: 0 };
    }
    const { pen, steps } = this.painting;
    const deadline = performance.now() + SLICE_MS;
    while (steps && !steps.next().done) {
      // Canvas calls are only queued; reading a pixel makes them cost their time now.
      pen.getImageData(0, 0, 1, 1);
      if (performance.now() < deadline) continue;
      this.painting.slices += 1;
      this.heavy = true;
      return;
    }
    this.heavy = this.painting.slices > 0;
    this.keep(this.painting);
    this.painting = undefined;
  }

  private keep(bitmap: Bitmap) {
    const { overview, sharp } = this;
    const wider = !overview || bitmap.view.scaleX < overview.view.scaleX;
    if (wider || overview.picture !== bitmap.picture || overview.palette !== bitmap.palette)
      this.overview = bitmap;
    if (sharp !== this.overview) this.spare = sharp?.pen;
    this.sharp = bitmap;
  }
}

function same(a: Frame | undefined, b: Frame) {
  return a?.picture === b.picture && a.view === b.view && a.palette === b.palette;
}

export function offscreenPen(): CanvasRenderingContext2D {
  const pen = document.createElement('canvas').getContext('2d', { willReadFrequently: true });
  if (!pen) throw new Error('this browser gave no canvas to draw on');
  return pen;
}

/** Sizes and clears a canvas, so that one unit of the pen is one CSS pixel. */
export function prepare(pen: CanvasRenderingContext2D, view: View, density = devicePixelRatio) {
  const [width, height] = [Math.round(view.width * density), Math.round(view.height * density)];
  if (pen.canvas.width !== width) pen.canvas.width = width;
  if (pen.canvas.height !== height) pen.canvas.height = height;
  pen.reset();
  pen.scale(width / view.width, height / view.height);
  pen.lineJoin = 'round';
}

function project(screen: CanvasRenderingContext2D, { pen, view: old }: Bitmap, view: View) {
  // A copy with no scaling is several times faster.
  if (old === view) return screen.drawImage(pen.canvas, 0, 0, view.width, view.height);
  const corner = old.at({ x: 0, y: 0 });
  const place = [
    view.x(corner.x),
    view.y(corner.y),
    (old.width * view.scaleX) / old.scaleX,
    (old.height * view.scaleY) / old.scaleY,
  ] as const;
  screen.clearRect(...place);
  screen.drawImage(pen.canvas, ...place);
}
