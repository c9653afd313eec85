/** The control for one parameter of the catalog. */

import { html, nothing } from 'lit';
import { live } from 'lit/directives/live.js';
import { RotateCcw } from 'lucide';
import type { Session } from '../core/session';
import type { Param, ParamValue } from '../core/types';
import { number, sentence } from '../ui/format';
import { explained } from '../ui/glossary';
import { checkbox, icon, menu, valueOf } from '../ui/parts';
import type { Settled } from './workspace';

const OPTION_NAMES: Record<string, string> = { clr: 'Latency range' };

export function paramControl(session: Session, param: Param, settled?: Settled) {
  const { key, kind, label, help } = param;
  const given = session.job.set[key];
  const current = String(given ?? param.default ?? '');
  const disabled = session.view.locked.has(key);
  const set = (value?: ParamValue) => session.set({ [key]: value });
  const usual =
    typeof settled?.value === 'number'
      ? String(Number(settled.value.toPrecision(4)))
      : settled?.value;
  let control;
  if (kind.type === 'flag') control = checkbox(label, current === 'true', set, disabled, help);
  else if (kind.type === 'choice' || settled?.options) {
    const options =
      kind.type === 'choice'
        ? kind.options.map((option) => [option, OPTION_NAMES[option] ?? sentence(option)] as const)
        : [...new Set(settled?.options)].map((option) => [option, option] as const);
    const automatic =
      param.default === null
        ? [
            [
              '',
              usual ? `${kind.type === 'choice' ? sentence(usual) : usual} (auto)` : 'Automatic',
            ] as const,
          ]
        : [];
    control = menu(label, [...automatic, ...options], current, (value) => set(value || undefined), {
      disabled,
      help,
    });
  } else if (settled?.range)
    control = slider(session, param, settled.range, Number(given ?? settled.value));
  else control = textField(session, param, usual ?? param.default ?? 'auto');
  const showsAuto = kind.type === 'choice' && usual !== undefined;
  const wide =
    showsAuto || settled?.range !== undefined || ['flag', 'regions', 'text'].includes(kind.type);
  return html`<div class="param ${wide ? 'wide' : ''}">${control}</div>`;
}

function slider(
  session: Session,
  { key, label, unit, help }: Param,
  range: NonNullable<Settled['range']>,
  value: number,
) {
  const disabled = session.view.locked.has(key);
  const fixed = range.min >= range.max;
  const text = `${number(value)} ${unit}`;
  const resets = session.job.set[key] !== undefined && !disabled;
  return html`<div class="slider">
    <label for=${key} class="muted">${explained(label, help)}</label>
    ${resets ? html`<button class="quiet reset" title="Reset" aria-label="Reset ${label.toLowerCase()}" @click=${() => session.set({ [key]: undefined })}>${icon(RotateCcw)}</button>` : nothing}
    <b class="number">${text}</b>
    <input
      id=${key}
      type="range"
      min=${range.min}
      max=${range.max}
      step=${range.step}
      .value=${live(String(value))}
      aria-valuetext=${text}
      ?disabled=${disabled || fixed}
      @input=${(event: Event) => session.set({ [key]: Number(valueOf(event)) }, key)}
    />
  </div>`;
}

/** The core checks what is typed, and says what it wants instead. */
function textField(session: Session, { key, label, unit, kind, help }: Param, placeholder: string) {
  const numeric = kind.type === 'number' || kind.type === 'integer';
  const commit = (event: Event) => {
    const text = valueOf(event).trim();
    const value = numeric && Number.isFinite(Number(text)) ? Number(text) : text;
    session.set({ [key]: text ? value : undefined });
  };
  const given = String(session.job.set[key] ?? '');
  return html`<label class="field">
    <span>${explained(label, help)}</span>
    <span class="entry">
      <input
        type="text"
        inputmode=${numeric ? 'decimal' : 'text'}
        aria-label=${label}
        aria-invalid=${session.error?.param === key ? 'true' : nothing}
        placeholder=${placeholder}
        spellcheck="false"
        .value=${given}
        ?disabled=${session.view.locked.has(key)}
        @change=${commit}
      />
      <span class="unit">${unit}</span>
    </span>
  </label>`;
}
