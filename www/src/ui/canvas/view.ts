/** Between a picture's own coordinates and the screen's pixels. */

import type { Palette } from '../palette';
import type { Pen } from './pen';

export interface Point {
  x: number;
  y: number;
}
export interface Box {
  x0: number;
  y0: number;
  x1: number;
  y1: number;
}

export interface Picture {
  bounds: Box;
  /** y grows upwards, as on a die. */
  yUp?: boolean;
  /** The axes scale apart, to fill the canvas. */
  stretch?: boolean;
  /** The unit of a scale bar, if the picture should have one. */
  unit?: string;
  /**
   * Draws in screen pixels, through `view`. A large picture is a generator that yields every
   * thousand shapes or so: it is then drawn over several frames, and panned as a bitmap.
   */
  paint(pen: Pen, view: View, palette: Palette): void | Iterator<unknown>;
}

/** The room that a fitted picture leaves on each side, for toolbars, the legend and labels. */
export interface Insets {
  top: number;
  right: number;
  bottom: number;
  left: number;
}

export class View {
  private constructor(
    readonly width: number,
    readonly height: number,
    /** Pixels per unit; `scaleY` is negative when y grows upwards. */
    readonly scaleX: number,
    readonly scaleY: number,
    readonly centre: Point,
    /** The size in pixels of the area that a fitted picture fills, and its middle. */
    private readonly room: Point,
    readonly middle: Point,
  ) {}

  static fitting(
    box: Box,
    width: number,
    height: number,
    { yUp, stretch }: Picture,
    { top, right, bottom, left }: Insets,
  ): View {
    const least = Math.max(box.x1 - box.x0, box.y1 - box.y0) * 1e-9 || 1;
    const room = { x: Math.max(width - left - right, 1), y: Math.max(height - top - bottom, 1) };
    let scaleX = room.x / Math.max(box.x1 - box.x0, least);
    let scaleY = room.y / Math.max(box.y1 - box.y0, least);
    if (!stretch) scaleX = scaleY = Math.min(scaleX, scaleY);
    const centre = { x: (box.x0 + box.x1) / 2, y: (box.y0 + box.y1) / 2 };
    const middle = { x: left + room.x / 2, y: top + room.y / 2 };
    return new View(width, height, scaleX, yUp ? -scaleY : scaleY, centre, room, middle);
  }

  x(x: number): number {
    return (x - this.centre.x) * this.scaleX + this.middle.x;
  }

  y(y: number): number {
    return (y - this.centre.y) * this.scaleY + this.middle.y;
  }

  /** The picture's point under a pixel. */
  at(pixel: Point): Point {
    return {
      x: (pixel.x - this.middle.x) / this.scaleX + this.centre.x,
      y: (pixel.y - this.middle.y) / this.scaleY + this.centre.y,
    };
  }

  /** The part of the picture on screen, and `marginPx` beyond. */
  visible(marginPx = 16): Box {
    const far = { x: this.width + marginPx, y: this.height + marginPx };
    return boxAround(this.at({ x: -marginPx, y: -marginPx }), this.at(far));
  }

  /** The box to fit so that what is at pixel `from` comes to `to`, `factor` times as large. */
  moved(from: Point, to: Point, factor: number): Box {
    const held = this.at(from);
    const { room, middle } = this;
    const corner = (sign: number) => ({
      x: held.x + (middle.x + (sign * room.x) / 2 - to.x) / (this.scaleX * factor),
      y: held.y + (middle.y + (sign * room.y) / 2 - to.y) / (this.scaleY * factor),
    });
    return boxAround(corner(-1), corner(1));
  }
}

export function boxAround(a: Point, b: Point): Box {
  return {
    x0: Math.min(a.x, b.x),
    y0: Math.min(a.y, b.y),
    x1: Math.max(a.x, b.x),
    y1: Math.max(a.y, b.y),
  };
}

export function contains(box: Box, { x, y }: Point): boolean {
  return x >= box.x0 && x <= box.x1 && y >= box.y0 && y <= box.y1;
}

/** A box on screen, as the arguments of `rect`, `fillRect` and `strokeRect`. */
export function pixels(view: View, box: Box): [number, number, number, number] {
  const top = Math.min(view.y(box.y0), view.y(box.y1));
  return [
    view.x(box.x0),
    top,
    (box.x1 - box.x0) * view.scaleX,
    Math.abs((box.y1 - box.y0) * view.scaleY),
  ];
}

/** The largest of 1, 2, 5, 10, 20 … that is at most `limit`. */
export function roundStep(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((step) => step * power <= limit) ?? 1);
}

/** What a canvas looks at. Canvases that share a camera pan and zoom together. */
export class Camera extends EventTarget {
  /** Nothing means the whole picture. */
  box?: Box;

  look(box?: Box) {
    this.box = box;
    this.dispatchEvent(new Event('change'));
  }
}
