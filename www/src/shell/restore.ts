/** Keeps the job in the browser's own storage, so that a reload loses nothing. */

import { createStore, get, set } from 'idb-keyval';
import type { Job } from '../core/types';

export interface Work {
  job: Job;
  /** The last job on the user's own file. */
  ownWork?: Job;
}

interface Kept extends Work {
  version: 1;
  /** The link that the work started from. */
  fragment: string;
}

const SAVE_DELAY_MS = 200;
const key = () => location.pathname + location.search + (location.hash ? '#' : '');
let store: ReturnType<typeof createStore> | undefined;

/** A sandboxed iframe has no storage; it works without. */
async function withStore<Value>(use: (opened: NonNullable<typeof store>) => Promise<Value>) {
  try {
    return await use((store ??= createStore('voltree', 'work')));
  } catch {
    return undefined;
  }
}

export async function keptWork(): Promise<Work | undefined> {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const namesAJob = location.hash || location.search || document.body.dataset.link;
  // Whoever follows a link must see that link's job, not what they made of it last time.
  if (namesAJob && navigation?.type === 'navigate') return undefined;
  const kept = await withStore((opened) => get<Kept>(key(), opened));
  return kept?.version === 1 && kept.fragment === location.hash ? kept : undefined;
}

export function keepWork(playground: EventTarget & { work?: Work }) {
  let timer = 0;
  const save = () => {
    const { work } = playground;
    timer = 0;
    if (work)
      void withStore((opened) =>
        set(key(), { version: 1, fragment: location.hash, ...work } satisfies Kept, opened),
      );
  };
  playground.addEventListener('voltree-change', () => {
    if (timer === 0) save();
    clearTimeout(timer);
    timer = window.setTimeout(save, SAVE_DELAY_MS);
  });
}
