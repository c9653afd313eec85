/** Lessons and saved work from every release. The Rust tests open the other samples beside these. */

import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Job } from '../src/core/types';
import { Driver, expect, ROOT, test } from './fixture';

const STORED = resolve(ROOT, 'tests/stored');

for (const version of readdirSync(STORED)) {
  const sample = (name: string) => readFileSync(resolve(STORED, version, name), 'utf8');

  test(`a ${version} lesson opens whole`, async ({ page, site, course }) => {
    const app = new Driver(page);
    await app.open(`${site}?lesson=${course('own.json', sample('own.lesson.json'))}`);
    const panel = app.root.getByRole('region', { name: 'Lesson' });
    await expect(panel).toContainText('There are 12 sinks.');
    expect((await app.result()).operating.clock_v).toBe(0.7);
    await app.button('Next').click();
    await expect(app.button('Latency')).toHaveAttribute('aria-pressed', 'true');
    expect((await app.result()).job).toMatchObject({ algo: 'slects', set: {} });
    await app.button('Next').click();
    await expect.poll(() => app.job()).toEqual(JSON.parse(sample('upload.job.json')));
    await app.button('Next').click();
    await expect(panel).toContainText('What changed?');
  });

  test(`work that ${version} kept in the browser comes back`, async ({ page, site }) => {
    const work = JSON.parse(sample('browser.work.json')) as { job: Job };
    // Any file of the site that is not the playground, which would save work of its own.
    await page.route(`${site}blank`, (route) => route.fulfill({ contentType: 'text/html' }));
    await page.goto(`${site}blank`);
    await page.evaluate(
      ({ work, key }) =>
        new Promise((done) => {
          const opening = indexedDB.open('voltree');
          opening.onupgradeneeded = () => opening.result.createObjectStore('work').put(work, key);
          opening.onsuccess = () => done(opening.result.close());
        }),
      { work, key: new URL(site).pathname },
    );
    const app = new Driver(page);
    await app.open(site);
    expect(await app.job()).toEqual(work.job);
  });
}
