import { expect, PHONE, SINKS, test, violations } from './fixture';

for (const [name, options] of [
  ['light, wide', { colorScheme: 'light' }],
  ['dark, on a phone', { colorScheme: 'dark', ...PHONE }],
] as const) {
  test.describe(name, () => {
    test.use(options);

    test('no view, dialog or workspace has an axe violation or scrolls sideways', async ({
      app,
      page,
    }) => {
      const check = async (place: string) => {
        await app.done();
        expect(await violations(page), place).toEqual([]);
        expect(
          await app.root
            .locator('.frame')
            .evaluate((frame) => frame.scrollWidth - frame.clientWidth),
          place,
        ).toBe(0);
      };
      await app.run({ input: { example: 'teaching' }, algo: 'slew-aware' });
      await app.button('Skew as a table').click();
      for (const view of await app.root
        .getByRole('group', { name: 'Views' })
        .getByRole('button')
        .all()) {
        await view.click();
        await check(await view.innerText());
      }
      await app.button('Layout').click();
      await app.button('Pick the worst pair').click();
      await check('Launch and capture');
      await app.button('Edit by hand').click();
      await app.root.getByLabel('Picked point').selectOption({ index: 2 });
      await check('By hand');
      for (const dialog of ['Share', 'Embed', 'Lessons']) {
        await app.button(dialog).click();
        await expect(app.root.getByRole('dialog')).toBeVisible();
        await check(dialog);
        await app.button('Close').click();
      }
      for (const workspace of await app.root.getByRole('navigation').getByRole('button').all()) {
        await workspace.click();
        await check(await workspace.innerText());
      }
    });
  });
}

test('the keyboard alone reads a sink, moves it, and picks a bar', async ({ app, page }) => {
  await app.run({
    input: { name: 'line.csv', text: 'name,x,y\nleft,0,0\nmiddle,100,50\nright,200,100' },
    algo: 'greedy-dme',
  });
  const surface = app.canvas.getByRole('application');
  await app.pixel(0, 0);
  await surface.press('0');
  await expect(app.canvas.locator('.tip h3')).toHaveText('middle');
  await app.button('Move sinks and regions').press('Enter');
  for (const key of ['Space', 'Shift+ArrowUp', 'Space']) await surface.press(key);
  const moved = (await app.result()).network.nodes.find(({ sink }) => sink === 'middle');
  expect([moved?.x_um, moved!.y_um > 55]).toEqual([100, true]);
  await app.root.locator('vt-chart[heading=Skew] canvas').focus();
  await page.keyboard.press('ArrowRight');
  await expect(app.root.locator('vt-chart[heading=Skew] output')).toHaveText('0 to 0.01: 3');
});

test.describe('by touch', () => {
  test.use(PHONE);

  test('a tap reads a sink, a finger pans, and two pinch', async ({ app, page, context }) => {
    await app.run({ input: { name: 'sinks.csv', text: SINKS } });
    await page.touchscreen.tap(...(await app.pixel(200, 180)));
    await expect(app.canvas.locator('.tip h3')).toHaveText('e');
    const [, y] = await app.pixel(200, 300);
    const devtools = await context.newCDPSession(page);
    const gesture = async (...frames: number[][]) => {
      for (const [index, xs] of [...frames, []].entries()) {
        const type = index === 0 ? 'touchStart' : xs.length ? 'touchMove' : 'touchEnd';
        await devtools.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: xs.map((x, id) => ({ x, y, id })),
        });
      }
    };
    const [left, right] = [
      () => app.pixel(0, 0).then(([x]) => x),
      () => app.pixel(400, 0).then(([x]) => x),
    ];
    const [start, width] = [await left(), (await right()) - (await left())];
    await gesture([100], [130], [160]);
    await expect.poll(left).toBeCloseTo(start + 60, 0);
    await gesture([150, 250], [125, 275], [100, 300]);
    await expect.poll(async () => ((await right()) - (await left())) / width).toBeCloseTo(2, 1);
  });
});
