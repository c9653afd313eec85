/** Each method's pseudocode. A step's `action` says which line it carries out. */

import type { ClockStep } from './trace';

export type Line = [depth: number, text: string, action?: ClockStep['action']];

const SNAKE = 'if no point between them balances, snake';

const OWN: Record<string, Line[]> = {
  mmm: [
    [0, 'put the root at the sinks’ centre of mass', 'root'],
    [0, 'for each set of two sinks or more:'],
    [
      1,
      'split it at its median, by x and y in turn, and wire its centre to those of the halves',
      'split',
    ],
  ],
  'geometric-matching': [
    [0, 'while more than one subtree is left:'],
    [1, 'match their roots in short pairs', 'match'],
    [1, 'tap each pair where the paths are equal', 'merge'],
    [0, 'clock the last root', 'root'],
  ],
  tsay: [
    [0, 'while more than one subtree is left:'],
    [1, 'match their roots in short pairs', 'match'],
    [1, 'tap each pair where the delays are equal', 'merge'],
    [1, SNAKE, 'snake'],
    [0, 'clock the last root', 'root'],
  ],
};

/** How the methods with no skew choose each pair. The others may leave some, up to their limit. */
const ZERO_SKEW_PAIRS: Record<string, string> = {
  'greedy-dme': 'pick two that are near and small',
  'mmm-dme': 'pick two halves of one median split',
};

export function pseudocode(method: string, steps: ClockStep[]): Line[] {
  const exact = ZERO_SKEW_PAIRS[method];
  const buffers = steps.some(({ action }) => action === 'buffer');
  return (
    OWN[method] ?? [
      [0, 'while more than one subtree is left:'],
      [1, exact ?? 'pick two to merge'],
      [1, `keep all points where ${exact ? 'their delays are equal' : 'they may meet'}`, 'merge'],
      [1, SNAKE, 'snake'],
      ...(buffers ? [[1, 'add a buffer where one is needed', 'buffer'] satisfies Line] : []),
      [0, 'place the root on its merging segment', 'root'],
      [0, 'for each child, from the top down:'],
      [1, 'take its point nearest the parent, and wire it', 'place'],
    ]
  );
}
