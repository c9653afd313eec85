/** The critical path with its proof, and the false path with its reason. */

import { html, nothing } from 'lit';
import { count, quantity } from '../ui/format';
import { facts } from '../ui/parts';
import type { ScaleResult } from './model';

const MAX_NAMED = 24;
const MAX_LISTED = 200;

function route({ circuit }: ScaleResult, { nets, delay_ns }: { nets: number[]; delay_ns: number }) {
  const [first, last] = [nets[0]!, nets.at(-1)!].map((net) => circuit.names[net]);
  return html`<b>${first}</b> to <b>${last}</b> through ${count(nets.length - 1, 'gate')},
    ${quantity(delay_ns, 'ns')}.`;
}

/** The critical path by the design's own instances and cells. */
function cellsOn({ critical_path, circuit }: ScaleResult) {
  const nets = critical_path.nets.slice(-MAX_LISTED);
  return facts(
    nets.map((net) => [
      `${circuit.names[net]} (${circuit.kinds[net]})`,
      quantity(circuit.arrival_ns[net]!, 'ns'),
    ]),
  );
}

export function criticalPath(result: ScaleResult) {
  const { critical_path, circuit } = result;
  const ones = critical_path.vector?.flatMap((one, net) => (one ? [circuit.names[net]] : []));
  const more = ones && ones.length > MAX_NAMED ? ` and ${ones.length - MAX_NAMED} more` : '';
  const proof = ones?.length
    ? `only these inputs at 1: ${ones.slice(0, MAX_NAMED).join(', ')}${more}`
    : 'every input at 0';
  if (result.instance_supply_v)
    return html`<p>${route(result, critical_path)}</p>
      ${cellsOn(result)}`;
  return html`<p>${route(result, critical_path)}</p>
    <p class="note">
      ${ones ? `It is true: it is exercised with ${proof}.` : 'Every path counts as true here. Best, PCVS and OBMVS can test them.'}
    </p>`;
}

export function falsePath(result: ScaleResult) {
  const { false_path, circuit } = result;
  if (!false_path) return nothing;
  const conditions = false_path.contradiction.slice(0, MAX_NAMED).map(
    ({ net, value, gate }) =>
      html`<li>
        <b>${circuit.names[net]} = ${Number(value)}</b>
        ${net === gate ? 'on the path' : `to pass ${circuit.kinds[gate]} ${circuit.names[gate]}`}
      </li>`,
  );
  const more = false_path.contradiction.length - conditions.length;
  return html`<p>
      ${route(result, false_path)} It is longer, but no input gives all that it needs:
    </p>
    <ul class="notes note">
      ${conditions} ${more ? html`<li>and ${more} more</li>` : nothing}
    </ul>`;
}
