import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { ClockResult, JobDraft, Outcome } from '../src/core/types';
import type { Playground } from '../src/shell/playground';
import { Driver, expect, ROOT, SINKS, test } from './fixture';

const ISPD_INPUT = `0 0 900000 900000
source clk 0 0 0
num sink 3
1 200000 700000 20
2 800000 600000 20
3 700000 100000 20
num wirelib 1
0 0.0001 0.0002
num buflib 1
0 clkinv0.subckt 1 35 80 61.2
simulation vdd 1 1.2
limit slew 100
limit cap 20000
num blockage 0
`;

/** Starts a job without waiting for it. */
function start(app: Driver, job: JobDraft) {
  return app.root.evaluate((root: Playground, job) => void root.run(job), job);
}

/** Every text that the elements matching `selector` show, in order, until the run ends. */
async function textsDuring(app: Driver, selector: string, job: JobDraft) {
  const watching = app.root
    .locator(selector)
    .first()
    .evaluate(
      (element) =>
        new Promise<string[]>((resolve) => {
          const seen: string[] = [];
          const root = element.getRootNode() as ShadowRoot;
          new MutationObserver(() => seen.push(root.textContent ?? '')).observe(root, {
            subtree: true,
            characterData: true,
            childList: true,
          });
          document.addEventListener('voltree-result', () => setTimeout(() => resolve(seen)));
        }),
    );
  await app.run(job);
  return watching;
}

test('the estimate shows first and the transient result after it, each labelled', async ({
  app,
}) => {
  const texts = await textsDuring(app, '.badge', {
    input: { example: 'uniform', size: 1500 },
    algo: 'slew-aware',
    set: { timing: 'transient' },
  });
  const labels = texts.flatMap(
    (text) => /1,500 sinks\s*(Elmore estimate|Transient)/.exec(text)?.[1] ?? [],
  );
  expect([...new Set(labels)]).toEqual(['Elmore estimate', 'Transient']);
});

test('a picked sink shows its waveform, and all can be overlaid', async ({ app, page }) => {
  await app.run({
    input: { name: 'sinks.csv', text: SINKS },
    set: { clock_vdd: 0.8, timing: 'transient' },
  });
  const rows = async () =>
    (await app.save('Save Waveforms', 'CSV'))
      .toString()
      .trim()
      .split('\r\n')
      .slice(1)
      .map((row) => row.split(','));
  await page.mouse.click(...(await app.pixel(60, 380)));
  const rising = (await rows()).filter(([sink, edge]) => sink === 'c' && edge === 'Rising');
  const arrivalPs = (await app.result()).network.nodes.find(({ sink }) => sink === 'c')!.arrival_ps;
  const crossing = rising.findIndex(([, , , volts]) => Number(volts) >= 0.4);
  expect(Number(rising[crossing - 1]![2])).toBeLessThanOrEqual(arrivalPs);
  expect(Number(rising[crossing]![2])).toBeGreaterThanOrEqual(arrivalPs);
  const legend = app.root.getByText('Rising source');
  await expect(legend).toBeVisible();
  await app.root.getByLabel('Overlay all sinks').check();
  // The overlay drops the legend, which can move the menu from under a click.
  await expect(legend).toBeHidden();
  expect(new Set((await rows()).map(([sink]) => sink)).size).toBe(5);
});

test('Monte Carlo fills its histogram, and does not depend on the number of workers', async ({
  context,
  site,
}) => {
  const results = [];
  for (const cores of [2, 5]) {
    const app = new Driver(await context.newPage());
    await app.page.addInitScript(
      (value) => Object.defineProperty(navigator, 'hardwareConcurrency', { value }),
      cores,
    );
    await app.open(`${site}?embed`);
    await start(app, {
      input: { example: 'uniform', size: 100 },
      algo: 'slew-aware',
      set: { samples: 80 },
    });
    await expect(app.root.getByText('80 of 80 samples')).toBeVisible();
    results.push(await app.result());
    expect(app.page.workers().length).toBeGreaterThan(cores);
  }
  expect(results[0]!.variation?.skew_ps?.sigma).toBeGreaterThan(0);
  expect(results[1]).toEqual(results[0]);
});

test('Stop keeps the samples so far', async ({ app }) => {
  await start(app, {
    input: { example: 'uniform', size: 200 },
    algo: 'slew-aware',
    set: { samples: 100_000 },
  });
  await expect(app.root.getByText(/^[1-9][\d,]* of 100,000 samples/)).toBeVisible();
  await app.button('Stop').click();
  expect((await app.result()).variation?.samples.length).toBeGreaterThan(0);
  await expect(app.root.getByText('Stopped')).toBeVisible();
});

test('a search shows its tree shrinking, and Stop keeps the best, for export too', async ({
  app,
}) => {
  await start(app, {
    input: { example: 'uniform', size: 2000 },
    algo: 'shortest',
    set: { effort: 30 },
  });
  const wireUm = () =>
    app.root.evaluate(({ result }: Playground) =>
      result?.job.algo === 'shortest'
        ? (result as Outcome & ClockResult).metrics.wirelength_um
        : Infinity,
    );
  await expect.poll(wireUm).toBeLessThan(Infinity);
  await expect.poll(wireUm, { timeout: 60_000 }).toBeLessThan(await wireUm());
  await app.button('Stop').click();
  const { metrics } = await app.result();
  expect((await app.save('Export', 'Picture (')).toString()).toContain(
    `${metrics.wirelength_um.toFixed(1)} µm of wire`,
  );
});

test('a preset is fetched only when chosen, and a technology file can be uploaded', async ({
  page,
  site,
}) => {
  const fetched: string[] = [];
  page.on('request', (request) => fetched.push(request.url()));
  const app = new Driver(page);
  await app.open(site);
  await app.upload('sinks.csv', SINKS);
  await app.done();
  expect(fetched.filter((url) => url.includes('/90nm'))).toEqual([]);
  await app.root.getByLabel('Technology').selectOption('90nm');
  const { metrics, operating } = await app.result();
  expect([operating.nominal_v, fetched.filter((url) => url.includes('/90nm')).length]).toEqual([
    1.2, 1,
  ]);
  await app.upload('ours.json', await readFile(resolve(ROOT, 'presets/90nm.json')));
  expect(await app.result()).toMatchObject({ metrics, job: { tech: { name: 'ours.json' } } });
});

test('a conventional flip-flop loses the saving, and the page says why', async ({ app }) => {
  await app.run({ input: { example: 'flip-flops', size: 100 }, set: { clock_vdd: 0.6 } });
  const matched = await app.result();
  await app.root.getByLabel('Flip-flop', { exact: true }).selectOption('conventional');
  expect((await app.result()).metrics.power_uw).toBeGreaterThan(matched.metrics.power_uw);
  await expect(app.root.getByText('eats the saving')).toBeVisible();
});

test('SPICE and ISPD files are exported, and the solution loads back', async ({ app }) => {
  await app.run({ input: { name: 'contest', text: ISPD_INPUT }, algo: 'slew-aware' });
  const { metrics } = await app.result();
  expect((await app.save('Export', 'SPICE deck')).toString()).toMatch(/^\.tran/im);
  const solution = await app.save('Export', 'ISPD solution');
  await app.root.getByLabel('Method', { exact: true }).selectOption('h-tree');
  await app.upload('mine.out', solution);
  const loaded = (await app.result()).metrics;
  expect([loaded.buffers, loaded.cap_ff]).toEqual([
    metrics.buffers,
    expect.closeTo(metrics.cap_ff, 0),
  ]);
  await app.button('Remove mine.out').click();
  expect((await app.result()).metrics.buffers).toBeLessThan(metrics.buffers);
});
