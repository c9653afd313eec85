import { resolve } from 'node:path';
import { expect, ROOT, test } from './fixture';

test.use({ deviceScaleFactor: 1.5, viewport: { width: 1440, height: 932 } });

test('the README’s picture', async ({ app, page }) => {
  await expect(app.canvas).toHaveAttribute('painted');
  await expect(app.root.getByText('than full swing')).toBeVisible();
  await page.screenshot({ path: resolve(ROOT, 'docs/screenshot.png') });
});
