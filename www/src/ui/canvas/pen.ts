/** The part of the canvas API that pictures use, and its twin that writes SVG. */

export interface Pen extends Pick<
  CanvasRenderingContext2D,
  | 'fillStyle'
  | 'strokeStyle'
  | 'lineWidth'
  | 'globalAlpha'
  | 'font'
  | 'textAlign'
  | 'textBaseline'
  | 'beginPath'
  | 'closePath'
  | 'moveTo'
  | 'lineTo'
  | 'bezierCurveTo'
  | 'rect'
  | 'fillRect'
  | 'strokeRect'
> {
  /** Clockwise only. */
  arc(x: number, y: number, radius: number, from: number, to: number): void;
  fill(): void;
  stroke(): void;
  fillText(text: string, x: number, y: number): void;
  strokeText(text: string, x: number, y: number): void;
  setLineDash(dashes: number[]): void;
}

/** Adds a whole circle to the pen's path. */
export function circle(pen: Pen, x: number, y: number, radius: number) {
  pen.moveTo(x + radius, y);
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

/** Writes text with a border in `background`, so that it stays legible over lines. */
export function label(pen: Pen, text: string, x: number, y: number, background: string) {
  Object.assign(pen, { strokeStyle: background, lineWidth: 3 });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

const ANCHORS: Record<string, string> = { center: 'middle', right: 'end', end: 'end' };
const BASELINES: Record<string, string> = {
  middle: 'central',
  top: 'text-before-edge',
  bottom: 'text-after-edge',
};

export class SvgPen implements Pen {
  fillStyle = '#000';
  strokeStyle = '#000';
  lineWidth = 1;
  globalAlpha = 1;
  font = '10px sans-serif';
  textAlign: CanvasTextAlign = 'start';
  textBaseline: CanvasTextBaseline = 'alphabetic';
  private dashes: number[] = [];
  private path = '';
  private readonly root = document.createElementNS('http://www.w3.org/2000/svg', 'svg');

  constructor(width: number, height: number) {
    setAttributes(this.root, {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      'stroke-linejoin': 'round',
    });
  }

  beginPath() {
    this.path = '';
  }

  closePath() {
    this.path += 'Z';
  }

  moveTo(x: number, y: number) {
    this.path += segment('M', x, y);
  }

  lineTo(x: number, y: number) {
    this.path += segment(this.path ? 'L' : 'M', x, y);
  }

  bezierCurveTo(...points: number[]) {
    this.path += segment('C', ...points);
  }

  rect(x: number, y: number, width: number, height: number) {
    this.path += rectangle(x, y, width, height);
  }

  arc(x: number, y: number, radius: number, from: number, to: number) {
    const at = (angle: number) =>
      [x + radius * Math.cos(angle), y + radius * Math.sin(angle)] as const;
    this.lineTo(...at(from));
    // In halves, as one SVG arc cannot close on itself.
    for (const angle of [(from + to) / 2, to])
      this.path += segment('A', radius, radius, 0, 0, 1, ...at(angle));
  }

  setLineDash(dashes: number[]) {
    this.dashes = dashes;
  }

  fill(d = this.path) {
    if (d) this.add('path', { d, fill: this.fillStyle });
  }

  stroke(d = this.path) {
    if (!d) return;
    this.add('path', {
      d,
      fill: 'none',
      stroke: this.strokeStyle,
      'stroke-width': this.lineWidth,
      'stroke-dasharray': this.dashes.join(' ') || 'none',
    });
  }

  fillRect(x: number, y: number, width: number, height: number) {
    this.fill(rectangle(x, y, width, height));
  }

  strokeRect(x: number, y: number, width: number, height: number) {
    this.stroke(rectangle(x, y, width, height));
  }

  fillText(text: string, x: number, y: number) {
    this.addText(text, { x, y, fill: this.fillStyle });
  }

  strokeText(text: string, x: number, y: number) {
    const paint = { fill: 'none', stroke: this.strokeStyle, 'stroke-width': this.lineWidth };
    this.addText(text, { x, y, ...paint, 'aria-hidden': 'true' });
  }

  private addText(text: string, attributes: Record<string, string | number>) {
    this.add('text', {
      ...attributes,
      style: `font: ${this.font}`,
      'text-anchor': ANCHORS[this.textAlign] ?? 'start',
      'dominant-baseline': BASELINES[this.textBaseline] ?? 'auto',
    }).textContent = text.replace(/\p{Cc}/gu, ' ');
  }

  toString(): string {
    return new XMLSerializer().serializeToString(this.root);
  }

  private add(name: string, attributes: Record<string, string | number>) {
    const node = document.createElementNS(this.root.namespaceURI, name);
    setAttributes(
      node,
      this.globalAlpha < 1 ? { ...attributes, opacity: this.globalAlpha } : attributes,
    );
    return this.root.appendChild(node);
  }
}

function setAttributes(node: Element, attributes: Record<string, string | number>) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
}

function segment(command: string, ...values: number[]) {
  return command + values.map((value) => Math.round(value * 100) / 100).join(' ');
}

function rectangle(x: number, y: number, width: number, height: number) {
  return `${segment('M', x, y)}${segment('h', width)}${segment('v', height)}${segment('h', -width)}Z`;
}
