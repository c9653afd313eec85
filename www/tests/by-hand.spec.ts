import { writeFile } from 'node:fs/promises';
import type { ClockResult, Outcome } from '../src/core/types';
import { Driver, expect, native, PHONE, SINKS, test } from './fixture';

const EIGHT = { input: { example: 'teaching', size: 8 }, algo: 'by-hand' };
/** The joins that make a tree of eight sinks. A subtree goes by its first sink. */
const JOINS = [
  [1, 2],
  [3, 4],
  [5, 6],
  [7, 8],
  [1, 5],
  [3, 7],
  [1, 3],
] as const;

/** The root of the subtree that holds a sink. */
async function rootAbove(app: Driver, sink: string) {
  const { nodes, wires } = (await app.result()).network;
  let node = nodes.findIndex((each) => each.sink === sink);
  for (;;) {
    const above = wires.find(({ to, purpose }) => to === node && purpose === 'tree');
    if (!above) return nodes[node]!;
    node = above.from;
  }
}

async function rootPixel(app: Driver, sink: string) {
  const { x_um, y_um } = await rootAbove(app, sink);
  return app.pixel(x_um, y_um);
}

/** The tree is finished and balanced, and its link and its file give the same figures elsewhere. */
async function checkFinished(app: Driver, treePath: string) {
  const result = await app.result();
  expect(result.metrics.skew_ps).toBeLessThan(1);
  expect([result.limits_met, result.network.wires.length]).toEqual([true, 14]);
  const link = await app.link();
  const elsewhere = new Driver(await app.page.context().newPage());
  await elsewhere.open(link);
  expect(await elsewhere.result()).toEqual(result);
  await expect(elsewhere.root.getByText('Every sink is joined')).toBeVisible();
  await elsewhere.page.close();
  expect(JSON.parse(native('run', link, '--json', '-'))).toEqual(result);
  await writeFile(treePath, await app.save('Export', 'Tree file'));
  const timed = native(
    'clock',
    'example:teaching:8',
    '--algo',
    'by-hand',
    '--with',
    treePath,
    '--json',
    '-',
  );
  expect((JSON.parse(timed) as Outcome & ClockResult).metrics).toEqual(result.metrics);
}

test('eight sinks are joined and balanced by mouse', async ({ app, page }, info) => {
  await app.run(EIGHT);
  await expect(app.root.getByRole('list', { name: 'Limits' })).toContainText(
    /Joins left to make\s*7/,
  );
  for (const [index, pair] of JOINS.entries()) {
    for (const sink of pair) await page.mouse.click(...(await rootPixel(app, `ff${sink}`)));
    await expect(app.button('Balance this merge')).toBeVisible();
    if (index === 0) {
      // The first is tuned by dragging: the skew must follow while the button is still down.
      const [from, before] = [
        await rootPixel(app, 'ff1'),
        await app.root.locator('vt-hand-panel b.bad').innerText(),
      ];
      await page.mouse.move(...from);
      await page.mouse.down();
      await page.mouse.move(from[0] + 30, from[1], { steps: 3 });
      await expect(app.root.locator('vt-hand-panel b.bad')).not.toHaveText(before);
      await page.mouse.up();
      await app.done();
    }
    await app.button('Balance this merge').click();
    await expect(app.root.getByText('Balanced.')).toBeVisible();
    await expect(app.root.locator('vt-equation')).toContainText('Tsay’s equation');
  }
  await checkFinished(app, info.outputPath('tree.json'));
});

test('eight sinks are joined and balanced by keyboard', async ({ app, page }, info) => {
  await app.run(EIGHT);
  const panel = app.root.locator('vt-hand-panel');
  /** Presses Tab, or Shift and Tab, until the focus is on the button. */
  const tabTo = async (name: RegExp, key: string) => {
    const button = panel.getByRole('button', { name });
    await expect(button).toBeVisible();
    for (let presses = 0; presses < 80; presses++) {
      if (await button.evaluate((element) => element.matches(':focus'))) return;
      await page.keyboard.press(key);
    }
    throw new Error(`the keyboard does not reach ${String(name)}`);
  };
  const subtree = (sink: number) => new RegExp(`^\\{?ff${sink}\\b`);
  for (const [index, [first, second]] of JOINS.entries()) {
    await tabTo(subtree(first), index === 0 ? 'Tab' : 'Shift+Tab');
    await page.keyboard.press('Enter');
    await tabTo(subtree(second), 'Tab');
    await page.keyboard.press('Enter');
    await expect(app.button('Balance this merge')).toBeFocused();
    await page.keyboard.press('Enter');
    await expect(panel).toContainText('How it was balanced');
    await app.done();
  }
  await checkFinished(app, info.outputPath('tree.json'));
});

test('a merge is worked out from its terms, and a skew left further down is pointed at', async ({
  app,
  page,
}) => {
  const text = 'name,x,y,cap\nlight,0,0,20\nheavy,600,400,80\nfar,2600,0,50';
  await app.run({
    input: { name: 'three.csv', text },
    algo: 'by-hand',
    set: { wire_ohm_per_um: 2, wire_ff_per_um: 0.1 },
  });
  const panel = app.root.locator('vt-hand-panel');
  for (const name of ['light', 'heavy']) await app.button(name).click();
  await panel.getByText('Work it out yourself').click();
  await expect(panel.locator('vt-equation')).toContainText(/20 fF.*80 fF.*2 kΩ.*100 fF/s);
  await expect(panel).not.toContainText('0.65');
  const type = async (um: string) => {
    await panel.getByLabel('The wire to A, in µm', { exact: true }).fill(um);
    await page.keyboard.press('Enter');
  };
  await type('650');
  await expect(panel).toContainText('Balanced.');
  await type('640');
  await expect(panel).toContainText('B is 4 ps later');
  for (const name of ['far', '{light, heavy}']) await app.button(name).click();
  await expect(panel).toContainText('Every sink is joined');
  await app.button('Balance this merge').click();
  await expect(panel).toContainText(/merge of\s+\{light, heavy\} is off by 4\sps/);
  await expect(panel.locator('vt-hand-rival')).toContainText(/Yours.*skew 4\sps.*DME.*skew 0\sps/s);
  await app.button('Go to that merge').click();
  await expect(
    panel.getByRole('heading', { name: 'Tapping point of {light, heavy}' }),
  ).toBeVisible();
});

test.describe('by touch', () => {
  test.use(PHONE);

  test('two taps join, and a finger drags the tapping point', async ({ app, page, context }) => {
    await app.run(EIGHT);
    for (const sink of ['ff1', 'ff2']) await page.touchscreen.tap(...(await rootPixel(app, sink)));
    await expect(app.root.getByText('7 subtrees')).toBeVisible();
    const [before, [x, y]] = [await rootAbove(app, 'ff1'), await rootPixel(app, 'ff1')];
    const devtools = await context.newCDPSession(page);
    for (const [type, touchPoints] of [
      ['touchStart', [{ x, y }]],
      ['touchMove', [{ x, y: y - 20 }]],
      ['touchMove', [{ x, y: y - 40 }]],
      ['touchEnd', []],
    ] as const)
      await devtools.send('Input.dispatchTouchEvent', { type, touchPoints: [...touchPoints] });
    await expect
      .poll(async () => (await rootAbove(app, 'ff1')).y_um)
      .toBeGreaterThan(before.y_um + 100);
  });
});

test('a method’s tree is taken over, snaked, buffered, sized and taken apart', async ({
  app,
  page,
}) => {
  await app.run({ input: { name: 'sinks.csv', text: SINKS }, algo: 'greedy-dme' });
  const { metrics } = await app.result();
  await app.button('Edit by hand').click();
  await expect(app.root.getByText('Every sink is joined')).toBeVisible();
  expect((await app.result()).metrics).toMatchObject({
    wirelength_um: expect.closeTo(metrics.wirelength_um, 6),
    latency_ps: expect.closeTo(metrics.latency_ps, 6),
  });

  await page.mouse.click(...(await app.pixel(60, 380)));
  const snake = app.root.getByLabel('Snake in the wire above');
  const beforeUm = Number(await snake.inputValue());
  await snake.fill(String(beforeUm + 100));
  await snake.press('Enter');
  expect((await app.result()).metrics.wirelength_um).toBeCloseTo(metrics.wirelength_um + 100, 1);
  await app.button('Add a buffer to the wire above').click();
  await app.root.getByLabel('Buffer size').selectOption('buf_x8');
  expect((await app.result()).network.buffers).toMatchObject([{ cell: 'buf_x8' }]);
  await app.button('Delete the buffer').click();
  expect((await app.result()).metrics).toMatchObject({
    buffers: 0,
    wirelength_um: expect.closeTo(metrics.wirelength_um + 100, 1),
  });

  await page.mouse.click(...(await rootPixel(app, 'a')));
  await app.button('Take apart').click();
  await expect(app.root.getByText('2 subtrees')).toBeVisible();
  await app.button('Start from nothing').click();
  await expect(app.root.getByText('5 subtrees')).toBeVisible();
  await app.button('Undo').click();
  await expect(app.root.getByText('2 subtrees')).toBeVisible();
});

test('a buffered tree keeps its technology and its figures when it is taken over', async ({
  app,
}) => {
  for (const [algo, example] of [
    ['best', 'banks'],
    ['dual-vdd', 'large-die'],
  ] as const) {
    await app.run({ input: { example, size: 40 }, algo });
    const { metrics, operating } = await app.result();
    await app.button('Edit by hand').click();
    await expect(app.root.getByText('Every sink is joined')).toBeVisible();
    const after = await app.result();
    expect(after.operating).toEqual(operating);
    for (const key of ['power_uw', 'skew_ps', 'buffers'] as const)
      expect(after.metrics[key], `${algo} ${key}`).toBeCloseTo(metrics[key], 3);
  }
});

test('a dropped tree file is timed, or told what is wrong with it', async ({ app }) => {
  await app.run({ input: { name: 'two.csv', text: 'name,x,y\na,0,0\nb,200,0' }, algo: 'h-tree' });
  const tree = (bX: number) =>
    JSON.stringify({
      format: 'voltree-tree',
      version: 1,
      source: 0,
      nodes: [
        { x_um: 100, y_um: 0 },
        { x_um: 0, y_um: 0, sink: 'a' },
        { x_um: bX, y_um: 0, sink: 'b' },
      ],
      wires: [
        { from: 0, to: 1 },
        { from: 0, to: 2, length_um: 130 },
      ],
    });
  await app.upload('wrong.json', tree(190));
  await expect(app.root.getByRole('alert')).toContainText(
    'moves the sink "b" from (200, 0) to (190, 0)',
  );
  await app.upload('mine.json', tree(200));
  expect(await app.result()).toMatchObject({
    metrics: { wirelength_um: 230 },
    job: { algo: 'by-hand', attachments: [{ name: 'mine.json' }] },
  });
});
