import { writeFile } from 'node:fs/promises';
import puppeteer, { type ElementHandle } from 'puppeteer-core';
import { expect, SINKS, test } from './fixture';

// Playwright drives only its own build of Firefox; Puppeteer drives the system's.
test('the main path gives the same result in Firefox', async ({ app, site }, info) => {
  await app.upload('sinks.csv', SINKS);
  const file = info.outputPath('sinks.csv');
  await writeFile(file, SINKS);
  const firefox = await puppeteer.launch({
    browser: 'firefox',
    executablePath: process.env.FIREFOX,
    timeout: 90_000,
  });
  try {
    const page = await firefox.newPage();
    const faults: unknown[] = [];
    page.on('pageerror', (fault) => faults.push(fault));
    await page.goto(site);
    await expect
      .poll(async () => Boolean(await page.$('[state=done] >>> vt-canvas[painted]')))
      .toBe(true);
    await (
      (await page.$('voltree-playground >>> input[type=file]')) as ElementHandle<HTMLInputElement>
    ).uploadFile(file);
    await page.waitForFunction(() => {
      const root = document.querySelector('voltree-playground');
      return root?.state === 'done' && root.job && 'text' in root.job.input;
    });
    const [json, link] = await page.$eval('voltree-playground', async (root) => [
      JSON.stringify(root.result),
      await root.shareLink(),
    ]);
    expect(JSON.parse(json!)).toEqual(await app.result());
    expect(link).toBe(await app.link());
    expect(
      await page.$eval(
        'voltree-playground >>> vt-chart >>> canvas',
        (canvas) => canvas.toDataURL().length,
      ),
    ).toBeGreaterThan(2000);
    expect(faults).toEqual([]);
  } finally {
    await firefox.close();
  }
});
