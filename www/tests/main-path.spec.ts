import { gzipSync } from 'node:zlib';
import type { Playground } from '../src/shell/playground';
import { palettes } from '../src/ui/palette';
import { Driver, expect, pixelsOf, SINKS, test } from './fixture';

const { lit, ramp } = palettes.light;

test('an upload is run and drawn, and its link gives the same result elsewhere', async ({
  app,
  browser,
}) => {
  expect((await app.result()).metrics.buffers).toBeGreaterThan(0);
  await app.upload('sinks.dat', SINKS);
  const result = await app.result();
  expect(result.metrics.sinks).toBe(5);
  await expect(app.root.getByRole('heading', { name: '5 sinks' })).toBeVisible();
  await expect.poll(() => pixelsOf(app.canvas.locator('#picture'), ramp[0]!)).toBeGreaterThan(40);
  expect(
    await pixelsOf(app.root.locator('vt-chart[heading=Skew] canvas'), palettes.light.grid),
  ).toBeGreaterThan(200);

  await app.button('Share').click();
  await expect(app.root.getByLabel('Link', { exact: true })).toHaveValue(await app.link());
  const fresh = new Driver(await browser.newPage());
  await fresh.open(await app.link());
  expect(await fresh.result()).toEqual(result);
  await fresh.page.close();
});

test('a file may be dropped or pasted, gzipped or in UTF-16', async ({ app, page }) => {
  const transfer = await page.evaluateHandle((text) => {
    const data = new DataTransfer();
    data.items.add(new File([text], 'dropped'));
    return data;
  }, SINKS);
  await app.canvas.dispatchEvent('drop', { dataTransfer: transfer });
  const { metrics } = await app.result();
  expect(metrics.sinks).toBe(5);
  for (const bytes of [gzipSync(SINKS), Buffer.from(`\ufeff${SINKS}`, 'utf16le')]) {
    await app.upload('saved', bytes);
    expect((await app.result()).metrics).toEqual(metrics);
  }
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', '0\t0\n10\t5\n');
    document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  });
  expect((await app.result()).metrics.sinks).toBe(2);
});

test('changes made during a run take their turns, and only the last is reported as done', async ({
  page,
  site,
}) => {
  const app = new Driver(page);
  await page.goto(site, { waitUntil: 'commit' });
  const inputsWhenDone = await app.root.evaluate(async (root: Playground, text) => {
    const seen: unknown[] = [];
    root.addEventListener('voltree-result', () => seen.push(root.job?.input));
    await root.shareLink();
    seen.length = 0;
    void root.set({ skew_ps: 40 });
    void root.run({ input: { name: 'last', text } });
    await root.set({ slew_ps: 120 });
    return seen;
  }, SINKS);
  expect(inputsWhenDone).toEqual([{ name: 'last', text: SINKS }]);
  expect((await app.result()).job.set).toEqual({ slew_ps: 120 });
});

test('a file opens the workspace that it belongs to, however slowly that loads', async ({
  app,
  page,
}) => {
  await page.route(
    '**/workspace-*.js',
    (route) => void setTimeout(() => void route.continue(), 300),
  );
  await app.upload('circuit.txt', 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n');
  expect((await app.result()).job.command).toBe('scale');
  await app.run({ command: 'schedule', input: { example: 'pipeline' } });
  await expect(app.canvas).toHaveAttribute('painted');
  await app.upload('more.txt', SINKS);
  expect((await app.result()).job.command).toBe('clock');
});

test('the method menu and the supply slider run it again', async ({ app }) => {
  await app.root.getByLabel('Method', { exact: true }).selectOption('slew-aware');
  const slider = app.root.getByRole('slider', { name: 'Clock supply' });
  await slider.fill('1');
  const full = await app.result();
  await slider.fill('0.75');
  const low = await app.result();
  expect([low.job.algo, low.operating.clock_v]).toEqual(['slew-aware', 0.75]);
  const savedPct = 100 * (1 - low.metrics.power_uw / full.metrics.power_uw);
  await expect(
    app.root.getByText(`${Number(savedPct.toPrecision(3))} % less than full swing`),
  ).toBeVisible();
});

test('a sink shows its numbers and its path, and a bar lights its sinks', async ({ app, page }) => {
  await app.upload('sinks.csv', SINKS);
  await app.done();
  const overlay = app.canvas.locator('#overlay');
  await page.mouse.move(...(await app.pixel(60, 380)));
  await expect(app.canvas.locator('.tip')).toContainText(
    /^\s*c\s*(Falling a|A)rrival.*Load\s*5\sfF/s,
  );
  await expect.poll(() => pixelsOf(overlay, lit)).toBeGreaterThan(200);
  await page.mouse.move(0, 0);
  await expect.poll(() => pixelsOf(overlay, lit)).toBe(0);
  await app.root.locator('vt-chart[heading=Skew] canvas').click({ position: { x: 30, y: 60 } });
  await expect.poll(() => pixelsOf(overlay, lit)).toBeGreaterThan(80);
});

test('the picture pans with a drag and zooms about the pointer', async ({ app, page }) => {
  const [x, y] = await app.pixel(100, 100);
  await app.drag([700, 500], [760, 470]);
  const moved = await app.pixel(100, 100);
  expect(moved).toEqual([expect.closeTo(x + 60), expect.closeTo(y - 30)]);
  const gap = async () => (await app.pixel(200, 100))[0] - (await app.pixel(100, 100))[0];
  const before = await gap();
  await page.mouse.wheel(0, -200);
  await expect.poll(gap).toBeGreaterThan(1.3 * before);
  await app.button('Fit to view').click();
  expect(await app.pixel(100, 100)).toEqual([x, y]);
});

test('a missed limit is shown as missed', async ({ app }) => {
  await app.run({ input: { example: 'clustered' }, algo: 'h-tree', set: { skew_ps: 0.001 } });
  await expect(app.root.getByRole('list', { name: 'Limits' })).toContainText(/Skew\s+missed/);
});

test('a bad file gets its line and a cure, the picture stays, and it can be corrected', async ({
  app,
}) => {
  const { metrics } = await app.result();
  await app.upload('typo.csv', SINKS.replace('60,380', '6o,380'));
  await expect(app.root).toHaveAttribute('state', 'error');
  await expect(app.root.getByRole('alert')).toContainText('typo.csv, line 4');
  await expect(app.root.getByRole('heading', { name: `${metrics.sinks} sinks` })).toBeVisible();
  await app.button('Edit line 4').click();
  await app.root.getByRole('dialog').getByRole('textbox').focus();
  await app.page.keyboard.insertText('c,60,380,5');
  await app.button('Run').click();
  expect((await app.result()).metrics.sinks).toBe(5);
});

test('a damaged link says so over a working page', async ({ page, site }) => {
  await page.goto(`${site}#v1=AAAA`);
  await expect(page.getByRole('alert')).toContainText('cut short or damaged');
  await expect(page.locator('vt-canvas')).toHaveAttribute('painted');
});

test('a link too long to be safe gives way to the job file', async ({ app }) => {
  const rows = Array.from(
    { length: 1500 },
    (_, row) => `${(row * 7919) % 1009}.${row % 97} ${(row * row) % 997}.${row % 89}`,
  );
  await app.run({ input: { name: 'many', text: rows.join('\n') }, algo: 'mmm-dme' });
  const { metrics } = await app.result();
  await app.button('Share').click();
  await expect(app.root.getByRole('dialog')).toContainText('too long to be safe');
  const jobFile = await app.download(app.button('Save the job file'));
  await app.button('Close').click();
  await app.run({ input: { example: 'teaching' } });
  await app.upload('saved.json', jobFile);
  expect((await app.result()).metrics).toEqual(metrics);
});

test('the page is busy from the moment a job file is chosen', async ({ app }) => {
  await app.run({ input: { example: 'teaching' } });
  const state = await app.root.locator('input[type=file]').evaluate(
    async (picker: HTMLInputElement, text) => {
      const chosen = new DataTransfer();
      chosen.items.add(new File([text], 'saved.json'));
      picker.files = chosen.files;
      picker.dispatchEvent(new Event('change'));
      const root = (picker.getRootNode() as ShadowRoot).host as Playground;
      await root.updateComplete;
      return root.getAttribute('state');
    },
    JSON.stringify(await app.job()),
  );
  expect(state).toBe('running');
});
