/** A job as a link, a job file, or a page of its own. */

import { fetchOk, siteUrl } from '../core/assets';
import { inputName } from '../core/job';
import { toFragment } from '../core/link';
import type { Session } from '../core/session';
import type { Job } from '../core/types';
import { save, slug } from '../ui/save';

/** Browsers take far more, but mail, chat and course systems start to cut links about here. */
export const LONGEST_SAFE_LINK = 8000;

/** A link to the session's job, and to the place in it that is showing. */
export async function linkTo({ job, view }: Session): Promise<string> {
  return `${siteUrl().href}#${await toFragment(job, view.place)}`;
}

/** Whether a link leads to this computer, so that no one else can open it. */
export function isLocal(link: string): boolean {
  return /^(file:|https?:\/\/(localhost|127\.0\.0\.1|\[::1\])[:/])/.test(link);
}

export function saveJob(job: Job) {
  save(`${slug(inputName(job))}.job.json`, JSON.stringify(job, null, 2), 'application/json');
}

export async function saveStandalone({ job, view }: Session) {
  const page = await standalonePage({ link: await toFragment(job, view.place) });
  save(`voltree-${slug(inputName(job))}.html`, page, 'text/html');
}

/** The playground in one file. It finds `data` on its body, and opens the fragment in `link`. */
export async function standalonePage(data: { link: string; scorm?: string }): Promise<string> {
  const script = await standaloneScript();
  const page = document.implementation.createHTMLDocument('Voltree');
  const add = (parent: Element, name: string, attributes: Record<string, string>) => {
    const child = parent.appendChild(page.createElement(name));
    for (const [key, value] of Object.entries(attributes)) child.setAttribute(key, value);
    return child;
  };
  page.documentElement.lang = 'en';
  add(page.head, 'meta', { charset: 'utf-8' });
  add(page.head, 'meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' });
  page.body.style.margin = '0';
  Object.assign(page.body.dataset, data);
  // These sequences would end the script element early, or hide its end.
  add(page.body, 'script', { type: 'module', id: 'voltree' }).textContent = script.replace(
    /<(?=\/script|!--)/gi,
    '\\x3c',
  );
  return `<!doctype html>${page.documentElement.outerHTML}`;
}

async function standaloneScript(): Promise<string> {
  if (import.meta.env.MODE === 'single')
    return document.getElementById('voltree')?.textContent ?? '';
  return (await fetchOk(new URL('standalone.js', siteUrl()), 'the one-file playground')).text();
}
