import { gzipSync } from 'node:zlib';
import { Driver, expect, test } from './fixture';

test('the first load is within 700 kB gzipped', async ({ page, site }) => {
  const bodies: Promise<Buffer>[] = [];
  page.on(
    'response',
    (response) =>
      response.url().startsWith(site) &&
      bodies.push(page.request.get(response.url()).then((again) => again.body())),
  );
  const app = new Driver(page);
  await app.open(site);
  await expect(app.canvas).toHaveAttribute('painted');
  await expect(app.root.getByText('than full swing')).toBeVisible();
  const sizes = (await Promise.all(bodies)).map((body) => gzipSync(body).length);
  const totalKb = sizes.reduce((sum, size) => sum + size) / 1000;
  console.log(`first load: ${totalKb.toFixed(0)} kB gzipped in ${sizes.length} files`);
  expect(totalKb).toBeGreaterThan(100);
  expect(totalKb).toBeLessThanOrEqual(700);
});
