/** The timing of a path from one sink's flip-flop to another's. */

import type { Model } from '../model';

/** Times in ps. The launching edge leaves the source at 0, and the capturing one a period later. */
export function pathTiming(
  { scene, result, sinkAt }: Model,
  [launch, capture]: readonly [number, number],
) {
  const { clock_to_q_ps = 0, setup_ps = 0, hold_ps = 0 } = result.registers ?? {};
  const edge = (node: number) => ({
    atPs: scene.risingPs[node]! + scene.sinkDelayPs[sinkAt[node]!]!,
    slewPs: scene.slewPs[node]!,
  });
  const [from, to] = [edge(launch), edge(capture)];
  const [periodPs, logicPs] = [1e6 / result.operating.frequency_mhz, result.operating.logic_ps];
  const lagPs = to.atPs - from.atPs;
  const neededPs = clock_to_q_ps + logicPs + setup_ps - lagPs;
  return {
    from,
    to,
    periodPs,
    logicPs,
    lagPs,
    clockToQPs: clock_to_q_ps,
    setupPs: setup_ps,
    holdPs: hold_ps,
    neededPs,
    edgesPs: 2 * Math.max(from.slewPs, to.slewPs),
    setupSlackPs: periodPs - neededPs,
    holdSlackPs: clock_to_q_ps - hold_ps - lagPs,
  };
}

export type PathTiming = ReturnType<typeof pathTiming>;
