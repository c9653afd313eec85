/** Small templates that every workspace uses. */

import { html, svg, type TemplateResult } from 'lit';
import { styleMap } from 'lit/directives/style-map.js';
import { guard } from 'lit/directives/guard.js';
import { live } from 'lit/directives/live.js';
import { createElement, type IconNode } from 'lucide';
import { scaled } from './format';
import { explained, term } from './glossary';
import type { Palette } from './palette';

export function icon(shape: IconNode) {
  const attributes = { class: 'icon', 'aria-hidden': 'true', 'stroke-width': 1.8 };
  return guard([shape], () => createElement(shape, attributes));
}

export function iconButton(
  shape: IconNode,
  label: string,
  act: (event: Event) => unknown,
  { pressed, disabled = false }: { pressed?: boolean; disabled?: boolean } = {},
) {
  return html`<button
    class="quiet square"
    title=${label}
    aria-label=${label}
    .ariaPressed=${pressed === undefined ? null : String(pressed)}
    ?disabled=${disabled}
    @click=${act}
  >
    ${icon(shape)}
  </button>`;
}

/** The headline numbers of a result. */
export function figures(items: [label: string, value: number, unit?: string][]) {
  return html`<dl class="figures">
    ${items.map(([label, value, baseUnit]) => {
      const [text, unit] = scaled(value, baseUnit ?? '');
      return html`<div>
        <dt>${term(label)}</dt>
        <dd>${text}<small>${unit}</small></dd>
      </div>`;
    })}
  </dl>`;
}

export type Fact = [label: string, value: string | TemplateResult];

export function facts(items: Fact[]) {
  return html`<dl class="facts">
    ${items.map(
      ([label, value]) =>
        html`<dt>${term(label)}</dt>
          <dd>${value}</dd>`,
    )}
  </dl>`;
}

/** The swatch's symbols for a wire or a path. */
export const LINE = 'M0 4h10v2H0z';
export const DOT = 'M5 0a5 5 0 100 10A5 5 0 005 0z';
export const DASHES = 'M0 4h4v2H0zM6 4h4v2H6z';

/** One entry of a `.legend`; `path` is its symbol in a 10 by 10 box. */
export function swatch(color: string, label: string, path = 'M0 0h10v10H0z') {
  return html`<span
    ><svg class="swatch" viewBox="0 0 10 10" aria-hidden="true">
      ${svg`<path d=${path} fill=${color} />`}</svg
    >${term(label)}</span
  >`;
}

/** The sequential scale as an entry of a `.legend`. */
export function rampLegend(palette: Palette, low: string, high: string) {
  const background = `linear-gradient(90deg, ${palette.ramp.join()})`;
  return html`<span class="number"
    >${low}<span class="swatch ramp" style=${styleMap({ background })}></span>${high}</span
  >`;
}

/** A labelled menu over `[value, text]` pairs. */
export function menu(
  label: string,
  options: readonly (readonly [string, string])[],
  chosen: string,
  choose: (value: string) => unknown,
  { disabled = false, bare = false, help = '' } = {},
) {
  return html`<label class="field"
    ><span class=${bare ? 'unseen' : ''}>${explained(label, help)}</span>
    <select
      aria-label=${label}
      ?disabled=${disabled}
      @change=${(event: Event) => choose(valueOf(event))}
    >
      ${options.map(([value, text]) => html`<option value=${value} .selected=${live(value === chosen)}>${text}</option>`)}
    </select></label
  >`;
}

export function checkbox(
  label: string,
  checked: boolean,
  set: (on: boolean) => unknown,
  disabled = false,
  help = '',
) {
  return html`<label class="row"
    ><input
      type="checkbox"
      .checked=${live(checked)}
      ?disabled=${disabled}
      @change=${(event: Event) => set((event.target as HTMLInputElement).checked)}
    />${explained(label, help)}</label
  >`;
}

export function valueOf(event: Event): string {
  return (event.target as HTMLInputElement).value;
}

export function emit<T>(source: EventTarget, name: string, detail: T) {
  source.dispatchEvent(new CustomEvent(name, { detail }));
}

/** Registers an element once, even on a page that loads the script twice. */
export function element(name: string) {
  return (definition: CustomElementConstructor) => {
    if (!customElements.get(name)) customElements.define(name, definition);
  };
}

/** Remembers the last answer, so that a picture or chart keeps its identity between renders. */
export function memo<Args extends unknown[], Value>(compute: (...args: Args) => Value) {
  let last: { args: Args; value: Value } | undefined;
  return (...args: Args): Value => {
    if (!last || args.some((arg, index) => arg !== last?.args[index]))
      last = { args, value: compute(...args) };
    return last.value;
  };
}
