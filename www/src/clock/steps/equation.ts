/** `<vt-equation>`: Tsay's equation for one merge, with its numbers. */

import { css, html, LitElement, nothing } from 'lit';
import { property } from 'lit/decorators.js';
import { number } from '../../ui/format';
import { term, withTerms } from '../../ui/glossary';
import { Theme } from '../../ui/palette';
import { element } from '../../ui/parts';
import { shared, stacked } from '../../ui/styles';
import { sideColor } from '../sides';
import { delayPs, endsOf, isMerge, type ClockStep } from './trace';

/** Enough digits for a student's own arithmetic to agree with the result. */
const figure = (value: number) => number(value, 4);
const sub = (symbol: string, index: string) => html`<i>${symbol}</i><sub>${index}</sub>`;
const [tA, tB, cA, cB] = [sub('t', 'A'), sub('t', 'B'), sub('C', 'A'), sub('C', 'B')];
const [rW, cW, x] = [sub('R', 'w'), sub('C', 'w'), html`<i>x</i>`];

function fraction(above: unknown, below: unknown) {
  return html`<span class="fraction"
    ><span>${above}</span><span class="unseen">divided by</span><span>${below}</span></span
  >`;
}

@element('vt-equation')
export class Equation extends LitElement {
  static override styles = [
    shared,
    stacked,
    css`
      :host {
        position: relative;
        gap: 8px;
        font-size: 12.5px;
      }
      table {
        width: 100%;
        border-collapse: collapse;
        font-variant-numeric: tabular-nums;
      }
      th,
      td {
        padding: 2px 0 2px 8px;
        border-bottom: 1px solid var(--vt-grid);
        text-align: right;
        font-weight: 400;
      }
      td {
        white-space: nowrap;
      }
      tr > :first-child {
        padding-left: 0;
        text-align: left;
        overflow-wrap: anywhere;
      }
      thead {
        color: var(--vt-muted);
      }
      .letter {
        display: inline-block;
        width: 9px;
        height: 9px;
        margin-right: 5px;
        border-radius: 50%;
      }
      b {
        font-weight: 600;
      }
      sub {
        font-size: 9.5px;
        line-height: 0;
      }
      .maths {
        display: grid;
        grid-template-columns: auto minmax(0, 1fr);
        align-items: center;
        justify-items: start;
        gap: 3px 6px;
        padding: 6px 8px;
        border-radius: 6px;
        background: var(--vt-page);
      }
      .maths > :nth-child(odd) {
        justify-self: end;
        white-space: nowrap;
      }
      .fraction {
        display: inline-grid;
        text-align: center;
      }
      .fraction > :last-child {
        margin-top: 3px;
        padding-top: 1px;
        border-top: 1px solid;
      }
      summary {
        padding: 2px 0;
      }
    `,
  ];

  @property({ attribute: false }) step?: ClockStep;
  /** Gives only what is known before the merge, for the student to work out the rest. */
  @property({ type: Boolean }) unsolved = false;

  private readonly theme = new Theme(this);

  override render() {
    const { step } = this;
    if (!isMerge(step)) return nothing;
    return html`<table>
        <thead>
          <tr>
            <th scope="col">${term('Subtree')}</th>
            <th scope="col">${term('Load')} <i>C</i></th>
            <th scope="col">Delay to sinks <i>t</i></th>
          </tr>
        </thead>
        ${step.sides.map(
          ({ name, load_ff, delay_ps }, side) =>
            html`<tr>
              <th scope="row">
                <span
                  class="letter"
                  style="background: ${sideColor(this.theme.palette, side)}"
                ></span
                ><b>${'AB'[side]}</b> ${name}
              </th>
              <td>${figure(load_ff)} fF</td>
              <td>${figure(delay_ps)} ps</td>
            </tr>`,
        )}
      </table>
      ${step.equation ? this.renderEquation(step, step.sides, step.equation) : nothing}`;
  }

  private renderEquation(
    step: ClockStep,
    [a, b]: NonNullable<ClockStep['sides']>,
    { distance_um, ohm_per_um, ff_per_um, share }: NonNullable<ClockStep['equation']>,
  ) {
    const [kohm, ff] = [figure(1e-3 * ohm_per_um * distance_um), figure(ff_per_um * distance_um)];
    const numbers = fraction(
      `${figure(b.delay_ps)} − ${figure(a.delay_ps)} +\u00a0${kohm}\u00a0×\u00a0(${figure(b.load_ff)}\u00a0+\u00a0${ff}\u00a0/\u00a02)`,
      `${kohm} × (${ff} + ${figure(a.load_ff)} + ${figure(b.load_ff)})`,
    );
    const [from, to] = endsOf(step) ?? [];
    const runs = from && to && [from.x - to.x, from.y - to.y].map((um) => figure(Math.abs(um)));
    const many = a.sinks.length + b.sinks.length > 2;
    return html`${many ? html`<p class="note">A subtree’s load includes its own wire.</p>` : nothing}
      <p>
        The shortest wire between ${many ? 'the nearest points of ' : ''}A and B runs across, then
        up or down:
      </p>
      <div class="maths">
        <span><i>L</i> =</span><span>${runs?.join(' + ')} = <b>${figure(distance_um)} µm</b></span>
        <span>${rW} =</span><span>${figure(ohm_per_um)} Ω/µm × <i>L</i> = <b>${kohm} kΩ</b></span>
        <span>${cW} =</span><span>${figure(ff_per_um)} fF/µm × <i>L</i> = <b>${ff} fF</b></span>
      </div>
      <p>
        ${term('Tsay’s equation')} gives the share ${x} of that wire, counted from A, at which both
        delays are equal. In kΩ and fF, it gives times in ps.
      </p>
      <div class="maths">
        <span>${x} =</span>
        ${fraction(html`${tB} − ${tA} + ${rW} (${cB} + ${cW} / 2)`, html`${rW} (${cW} + ${cA} + ${cB})`)}
        ${this.unsolved || share === null ? nothing : html`<span>=</span>${numbers}<span>=</span><b>${figure(share)}</b>`}
      </div>
      ${this.unsolved ? html`<p>The wire to A is then ${x} × <i>L</i>.</p>` : this.renderOutcome(step, distance_um, share)}
      <details>
        <summary>Where the equation comes from</summary>
        <p>
          ${withTerms('The Elmore delay of a wire is R × (C / 2 + load).')} All of its resistance
          stands before the load, but on average only half of it before the wire’s own capacitance.
          The wire to A has ${x} of ${rW} and ${cW}, and the wire to B has the rest. Set the two
          delays equal:
        </p>
        <div class="maths">
          <span></span><span>${tA} + ${x} ${rW} (${x} ${cW} / 2 + ${cA})</span> <span>=</span
          ><span>${tB} + (1 − ${x}) ${rW} ((1 − ${x}) ${cW} / 2 + ${cB})</span>
        </div>
        <p>The terms in ${x}² cancel, and the rest solves for ${x}.</p>
      </details>`;
  }

  private renderOutcome(step: ClockStep, distanceUm: number, share: number | null) {
    const [toA = 0, toB = 0] = step.sides?.map(({ length_um }) => length_um) ?? [];
    const [viaA, viaB] = [delayPs(step, 0, toA), delayPs(step, 1, toB)];
    const lengths = html`<b>${figure(toA)} µm</b> from A and <b>${figure(toB)} µm</b> from B`;
    if (Math.abs(viaA - viaB) > 1e-3)
      return html`<p>
        This method may leave some skew, so it takes another point: ${lengths}. The delay is
        ${figure(viaA)} ps to A’s sinks and ${figure(viaB)} ps to B’s.
      </p>`;
    if (step.action !== 'snake')
      return html`<p>
        So the ${term('tapping point')} is ${share === null ? nothing : html`${x} × <i>L</i> =`}
        ${lengths}. From there the delay to either side’s sinks is ${figure(viaA)} ps.
      </p>`;
    const [slow, fast] = toA > toB ? [1, 0] : [0, 1];
    const [slowName, fastName, lengthUm] = ['AB'[slow]!, 'AB'[fast]!, Math.max(toA, toB)];
    const [slowSide, fastSide, l] = [step.sides![slow]!, step.sides![fast]!, html`<i>ℓ</i>`];
    const { ohm_per_um, ff_per_um } = step.equation!;
    const deferred = step.shapes.some(({ kind, keep }) => kind === 'segment' && keep);
    return html`<p>
        ${share === null ? 'The two roots are in one place' : html`${x} is outside 0 to 1`}:
        ${slowName} is so slow that no point between them balances. So tap at ${slowName} itself,
        and find the length ${l} of wire that makes ${fastName} as slow. With
        <i>r</i> and <i>c</i> the wire’s kΩ and fF for each µm:
      </p>
      <div class="maths">
        <span>${sub('t', slowName)} =</span>
        <span
          >${sub('t', fastName)} + <i>r</i> ${l} (<i>c</i> ${l} / 2 + ${sub('C', fastName)})</span
        >
        <span>${figure(slowSide.delay_ps)} =</span>
        <span
          >${figure(fastSide.delay_ps)} + ${figure(1e-3 * ohm_per_um)} ${l} (${figure(ff_per_um)}
          ${l} / 2 + ${figure(fastSide.load_ff)})</span
        >
        <span>${l} =</span><span><b>${figure(lengthUm)} µm</b>, the quadratic’s positive root</span>
      </div>
      <p>
        That is ${figure(lengthUm - distanceUm)} µm more than <i>L</i>, and the extra is a
        ${term('snake')}.
        ${deferred ? 'If the way down picks a far point of the segment, the wire needs that length anyway, and no meander shows.' : nothing}
      </p>`;
  }
}
