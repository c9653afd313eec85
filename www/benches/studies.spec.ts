/** How long each study takes in the browser, from the address to its figures. */

import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { ROOT, test } from '../tests/fixture';
import { report } from './report';

const TARGET_MS = 20_000;

for (const file of readdirSync(resolve(ROOT, 'studies'))) {
  const name = file.replace('.json', '');
  test(`study ${name}`, async ({ page, site }) => {
    const start = performance.now();
    await page.goto(`${site}?study=${name}`);
    await page.getByRole('table', { name: 'Claims' }).waitFor({ timeout: 100_000 });
    report(name, performance.now() - start, TARGET_MS);
  });
}
