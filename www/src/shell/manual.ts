/** Links to the manual, which `www/manual.ts` builds into the site. */

import { html, nothing } from 'lit';
import { siteUrl } from '../core/assets';
import type { Command, Method } from '../core/types';

/** Each clock method's page, as the table in `docs/methods/README.md` gives it. The build fills this in. */
declare const CLOCK_METHOD_PAGES: Record<string, string>;

const COMMAND_PAGES: Record<Command, string> = {
  clock: 'methods/index.html',
  scale: 'scaling.html',
  schedule: 'scheduling.html',
  flow: 'flow.html',
};

/** The one-file download has no manual beside it. */
export function manualUrl(page: string): string | undefined {
  return import.meta.env.MODE === 'single' ? undefined : new URL(`manual/${page}`, siteUrl()).href;
}

export function manualLink({ command, name, title }: Method) {
  const url = manualUrl(
    (command === 'clock' && CLOCK_METHOD_PAGES[name]) || COMMAND_PAGES[command],
  );
  return url
    ? html`<a href=${url} target="_blank" rel="noopener" title="${title}, in the manual"
        >How it works</a
      >`
    : nothing;
}
