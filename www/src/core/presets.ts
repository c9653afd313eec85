/** Technology presets, fetched when the core first asks for one. */

import { fetchOk } from './assets';
import type { Attempt, Presets } from './engine';
import { VoltreeError } from './error';

const urls = import.meta.glob<string>('../../../presets/*.json', {
  query: '?url',
  import: 'default',
  eager: true,
});
const fetched: Presets = new Map();

/** Repeats `attempt` until it has every preset that it needs. */
export async function withPresets<Value>(
  attempt: (presets: Presets) => Attempt<Value> | Promise<Attempt<Value>>,
): Promise<Value> {
  for (;;) {
    const answer = await attempt(fetched);
    if ('value' in answer) return answer.value;
    if ('error' in answer) throw new VoltreeError(answer.error);
    const url = urls[`../../../presets/${answer.missing}`];
    if (!url)
      throw new VoltreeError({
        problem: `there is no preset ${answer.missing}`,
        cure: 'Choose another technology.',
      });
    fetched.set(answer.missing, await (await fetchOk(url, 'the technology')).text());
  }
}
