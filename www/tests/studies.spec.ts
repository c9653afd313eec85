import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Driver, expect, native, ROOT, test, violations } from './fixture';

const OWN = readFileSync(resolve(ROOT, 'tests/stored/v1/supply.study.json'), 'utf8');

const claims = (app: Driver) => app.root.getByRole('table', { name: 'Claims' });

test('the gallery runs a study as the command line does, and a point opens as a job', async ({
  app,
  page,
}) => {
  await app.button('Papers').click();
  await expect(app.root.locator('vt-papers li')).toHaveCount(
    readdirSync(resolve(ROOT, 'studies')).length,
  );
  await app.button('Dual supply and reduced swing').click();
  await expect(claims(app).getByRole('row', { name: /^Power with two supplies/ })).toContainText(
    'Holds',
    { timeout: 90_000 },
  );
  expect(await violations(page)).toEqual([]);
  expect((await app.save('Export', /^Every figure/)).toString()).toBe(
    native('study', 'pangjun-power', '--csv', '-'),
  );

  await app.root.locator('vt-chart canvas').focus();
  for (const key of ['ArrowRight', 'ArrowDown', 'ArrowRight', 'Enter'])
    await page.keyboard.press(key);
  await expect.poll(() => app.job()).toMatchObject({ algo: 'dual-vdd', tech: 'pangjun' });
  expect((await app.result()).metrics.sinks).toBe(598);
  await expect(app.canvas).toBeVisible();
});

test('a study links, embeds and takes the paper’s own input', async ({ page, site }) => {
  const app = new Driver(page);
  await app.open(`${site}?study=pcvs`);
  const link = await app.link();
  expect(link).toContain('&study=pcvs');
  await app.open(link.replace('pcvs', 'cfmv').replace('#', '?embed#'));
  await expect(app.root.getByText('Generated inputs stand in for c432')).toBeVisible();
  await app.upload('c17.bench', 'INPUT(a)\nOUTPUT(b)\nb = NOT(a)\n');
  await expect(app.root.getByRole('alert')).toContainText('no input called');
  await app.upload('c432.bench', 'INPUT(a)\nOUTPUT(b)\nb = NOT(a)\n');
  await expect(app.root.getByText('It ran on your c432.')).toBeVisible();
});

test('a user’s own study opens, its text stays text, and a bad one is told why', async ({
  app,
}) => {
  await app.upload('mine.json', OWN.replace('Power against the clock supply', '<img src=x>'));
  await expect(app.root.getByRole('heading', { name: '<img src=x>' }).first()).toBeVisible();
  await expect(claims(app)).toContainText('The square law');
  await app.upload('mine.json', OWN.replace('"run": "SLECTS"', '"run": "SELECTS"'));
  await expect(app.root.getByRole('alert')).toContainText(/line \d+.*SELECTS/s);
  await app.button('Close the study').click();
  await expect(app.canvas).toBeVisible();
});

test('the paper’s own device model comes and goes with its methods', async ({ app }) => {
  const choose = (algo: string) =>
    app.root.getByRole('combobox', { name: 'Method' }).selectOption(algo);
  await choose('dual-vdd');
  await app.done();
  expect((await app.job())?.tech).toBe('pangjun');
  await choose('slects');
  await app.done();
  expect((await app.job())?.tech).toBeUndefined();
});
