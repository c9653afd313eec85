import { palettes } from '../src/ui/palette';
import { expect, pixelsOf, SINKS, test } from './fixture';

test('pinned runs pan together, over a table of their differences', async ({ app }) => {
  await app.run({ input: { name: 'sinks.csv', text: SINKS }, algo: 'greedy-dme' });
  const first = await app.result();
  await app.button('Pin this run').click();
  await app.root.getByLabel('Method', { exact: true }).selectOption('h-tree');
  const second = await app.result();
  await app.button('Compare').click();
  const changePct = 100 * (second.metrics.wirelength_um / first.metrics.wirelength_um - 1);
  await expect(app.root.getByRole('row', { name: /Wirelength/ })).toContainText(
    String(Math.round(10 * changePct) / 10),
  );
  const other = app.root.locator('vt-canvas').nth(1);
  const [[x, y], before] = [await app.pixel(200, 200), await app.pixel(0, 0, other)];
  await app.drag([x, y], [x + 40, y]);
  expect((await app.pixel(0, 0, other))[0]).toBeCloseTo(before[0] + 40);
});

test('a sweep builds each point, and picking one opens its tree', async ({ app, page }) => {
  await app.run({ input: { example: 'uniform', size: 40 }, algo: 'slew-aware' });
  await app.button('Sweep').click();
  await expect(app.root.getByText('13 of 13 points')).toBeVisible();
  const heading = 'Power against clock supply';
  const rows = (await app.save(`Save ${heading}`, 'CSV'))
    .toString()
    .trim()
    .split('\r\n')
    .map((row) => row.split(','));
  expect((await app.save(`Save ${heading}`, 'SVG')).toString()).toContain(
    'Least within the limits',
  );
  await app.root.locator('vt-sweep canvas').focus();
  for (let point = 0; point < 7; point++) await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Enter');
  const { operating, metrics } = await app.result();
  expect([operating.clock_v, metrics.power_uw]).toEqual([
    Number(rows[7]![0]),
    Number(rows[7]![rows[0]!.indexOf('Power (µW)')]),
  ]);
  await expect(app.button('Layout')).toHaveAttribute('aria-pressed', 'true');
});

test('the steps of a run can be stepped, played and scrubbed', async ({ app }) => {
  await app.run({
    input: { name: 'three.csv', text: 'name,x,y\nnear,0,0\nnext,40,20\nfar,900,500' },
    algo: 'greedy-dme',
  });
  await app.button('Steps').click();
  const player = app.root.locator('vt-steps');
  await expect(player).toContainText(/Merge ne.* and ne.* with 30.0 and 30.0 µm/);
  await expect
    .poll(() => pixelsOf(app.canvas.locator('#overlay'), palettes.light.lit))
    .toBeGreaterThan(20);
  await app.button('Next step').click();
  await expect(player).toContainText(/Merge .*far/);
  await app.button('Play').click();
  await expect(player).toContainText('Top-down');
  await player.getByRole('slider').fill('1');
  await expect(player).toContainText('1 of');
  await expect(app.button('Play')).toBeVisible();
});

test('a table’s columns are shown as read, and can be corrected', async ({ app }) => {
  await app.run({
    input: { name: 'bare.txt', text: '7 0 0\n9 300 40\n4 100 200\n' },
    algo: 'greedy-dme',
  });
  await app.root.getByText('Columns, read as x (µm), y (µm), load (fF)').click();
  await app.root.getByLabel('Column 3').selectOption('y');
  await app.done();
  await app.root.getByLabel('Column 2').selectOption('x_nm');
  await app.done();
  await app.root.getByLabel('Column 1').selectOption('name');
  expect((await app.result()).network.nodes).toContainEqual(
    expect.objectContaining({ sink: '9', x_um: 0.3, y_um: 40 }),
  );
});

test('the latency view folds a subtree', async ({ app, page }) => {
  await app.run({
    input: { name: 'two.csv', text: 'name,x,y\nleft,0,0\nright,900,0' },
    algo: 'greedy-dme',
  });
  await app.button('Latency').click();
  const picture = async () => (await app.save('Save picture', 'SVG')).toString();
  expect(await picture()).toContain('>left<');
  await page.mouse.click(...(await app.pixel(0, 0.5)));
  expect(await picture()).toMatch(/^(?!.*>left<).*>2 sinks</s);
});

test('pictures and tables are saved, and names stay text in all of them', async ({ app, page }) => {
  const name = '=<img src=x onerror=alert(1)>';
  await app.run({
    input: { name: '<b>.csv', text: `name,x,y\n"${name}",0,0\nb,50,50` },
    algo: 'greedy-dme',
  });
  await page.mouse.move(...(await app.pixel(0, 0)));
  await expect(app.canvas.locator('.tip h3')).toHaveText(name);
  for (const svg of [
    await app.save('Save picture', 'SVG'),
    await app.save('Export', 'Picture ('),
  ]) {
    const text = await page.evaluate(
      (svg) =>
        new DOMParser()
          .parseFromString(svg, 'image/svg+xml')
          .querySelector('svg:not(:has(parsererror, img))')?.textContent,
      svg.toString(),
    );
    expect(text).toContain(name);
  }
  for (const menu of ['Save picture', 'Save Skew'])
    expect((await app.save(menu, 'PNG')).toString('latin1', 1, 4)).toBe('PNG');
  await app.root.getByText('Every sink', { exact: true }).click();
  expect((await app.download(app.button('Save Sinks as CSV'))).toString()).toContain(
    `\r\n'${name},`,
  );
  await app.button('Skew as a table').click();
  await expect(app.root.getByRole('table', { name: 'Skew' }).getByRole('row').nth(1)).toContainText(
    /0 to 0.01\s*2/,
  );
});

test('a doubtful unit is shown beside the menus that correct it', async ({ app }) => {
  await app.run({ input: { name: 'nm.csv', text: 'x,y\n0,0\n90000,0' }, algo: 'greedy-dme' });
  const doubt = app.root.locator('p.bad', { hasText: 'span 90 mm' });
  await expect(doubt).toBeVisible();
  await app.root.getByLabel('Column 1').selectOption('x_nm');
  await expect(doubt).toBeHidden();
});
