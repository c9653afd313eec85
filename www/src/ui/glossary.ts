/** Short explanations, shown on hover, focus and tap. `www/glossary.json` holds every term. */

import { html, nothing } from 'lit';
import entries from '../../glossary.json';

interface Entry {
  term: string;
  text: string;
  /** Other labels that mean the same. */
  also?: string[];
  /** Whether the word is too common to be marked where it stands in a sentence. */
  labelOnly?: boolean;
}

const byLabel = new Map(
  (entries as Entry[]).flatMap((entry) =>
    [entry.term, ...(entry.also ?? [])].map((label) => [label.toLowerCase(), entry] as const),
  ),
);

// Longer terms first, so that "merging segment" wins over "merge".
const IN_SENTENCES = new RegExp(
  `(?<![\\w-])(${[...byLabel]
    .filter(([, { labelOnly }]) => !labelOnly)
    .map(([label]) => label.replace(/[.+()]/g, '\\$&'))
    .sort((a, b) => b.length - a.length)
    .join('|')})(s?)(?![\\w-])`,
  'gi',
);

function lookUp(label: string): Entry | undefined {
  const key = label.toLowerCase();
  return byLabel.get(key) ?? byLabel.get(key.replace(/s$/, ''));
}

/** A label, with its explanation if the glossary has one. */
export function term(label: string) {
  const entry = lookUp(label);
  return entry ? marked(label, entry.text, true) : label;
}

/** A control's label with the control's own help. The control takes the focus, so the label does not. */
export function explained(label: string, help: string) {
  return help ? marked(label, help, false) : label;
}

/** A sentence with each term marked where it first stands. Several parts of one text share `seen`. */
export function withTerms(sentence: string, seen = new Set<unknown>()) {
  const parts: unknown[] = [];
  let end = 0;
  for (const { 0: words, 1: label = '', index } of sentence.matchAll(IN_SENTENCES)) {
    const entry = lookUp(label);
    if (!entry || seen.has(entry)) continue;
    seen.add(entry);
    parts.push(sentence.slice(end, index), marked(words, entry.text, true));
    end = index + words.length;
  }
  return [...parts, sentence.slice(end)];
}

function marked(label: string, text: string, focusable: boolean) {
  const open = ({ currentTarget }: Event) => show(currentTarget as HTMLElement, text);
  // A finger leaves as soon as it lifts, so what a tap opened stays until the next tap.
  const leave = ({ pointerType }: PointerEvent) => pointerType === 'touch' || hide();
  // prettier-ignore
  return html`<span class="term" tabindex=${focusable ? 0 : nothing} @pointerenter=${open} @pointerleave=${leave} @focus=${open} @blur=${hide}>${label}</span>`;
}

const MARGIN_PX = 8;
let shown: AbortController | undefined;

function hide() {
  shown?.abort();
}

function show(anchor: HTMLElement, text: string) {
  hide();
  const { signal } = (shown = new AbortController());
  const box = Object.assign(document.createElement('p'), {
    id: 'explanation',
    className: 'explanation',
    popover: 'manual',
    role: 'tooltip',
    textContent: text,
  });
  anchor.getRootNode().appendChild(box).showPopover();
  anchor.setAttribute('aria-describedby', box.id);
  const { left, top, bottom } = anchor.getBoundingClientRect();
  const fitsBelow = bottom + box.offsetHeight + 2 * MARGIN_PX < innerHeight;
  box.style.left = `${Math.max(MARGIN_PX, Math.min(left, innerWidth - box.offsetWidth - MARGIN_PX))}px`;
  box.style.top = `${fitsBelow ? bottom + MARGIN_PX / 2 : top - box.offsetHeight - MARGIN_PX / 2}px`;
  signal.addEventListener('abort', () => {
    box.remove();
    anchor.removeAttribute('aria-describedby');
  });
  const options = { signal, capture: true };
  const elsewhere = (event: Event) => event.composedPath().includes(anchor) || hide();
  addEventListener('pointerdown', elsewhere, options);
  // The term may be drawn anew under a resting pointer, which then never leaves it.
  addEventListener('pointermove', () => anchor.isConnected || hide(), options);
  addEventListener('keydown', ({ key }) => key === 'Escape' && hide(), options);
  addEventListener('wheel', hide, options);
}
