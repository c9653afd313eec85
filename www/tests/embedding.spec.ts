import { writeFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import type { Page } from '@playwright/test';
import type { Playground } from '../src/shell/playground';
import { Driver, expect, SINKS, test } from './fixture';

const coursePage = (body: string) => `<!doctype html><html lang="en"><title>VLSI</title>
  <link rel="icon" href="data:,"><style>button, select, canvas { display: none }</style>${body}<div style="height: 3000px"></div>`;

const inFrame = (page: Page) =>
  new Driver(page, page.frameLocator('iframe').first().locator('voltree-playground'));

test('the dialog’s snippet hides and locks controls, and leaves the wheel alone', async ({
  app,
  page,
  course,
}) => {
  await app.upload('sinks.csv', SINKS);
  const { metrics } = await app.result();
  await app.button('Embed').click();
  const dialog = app.root.getByRole('dialog');
  await dialog.getByLabel('Method', { exact: true }).selectOption('hide');
  await dialog.getByText('Each setting').click();
  await dialog.getByLabel('Clock supply').selectOption('lock');
  await expect(inFrame(page).root.getByRole('slider', { name: 'Clock supply' })).toBeDisabled();
  await page.goto(
    course('week1.html', coursePage(await dialog.getByLabel('Snippet').inputValue())),
  );

  const embed = inFrame(page);
  expect((await embed.result()).metrics).toEqual(metrics);
  await expect(embed.root.getByLabel('Method', { exact: true })).toHaveCount(0);
  await expect(embed.root.getByRole('slider', { name: 'Clock supply' })).toBeDisabled();
  await embed.canvas.hover();
  await page.mouse.wheel(0, 120);
  await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(0);
});

test('a sandboxed iframe with no storage loads a course’s file', async ({ page, site, course }) => {
  const address = `${site}?embed&src=${course('lab.csv', SINKS)}`;
  await page.goto(
    course(
      'lab.html',
      coursePage(
        `<iframe sandbox="allow-scripts" width="900" height="560" src="${address}"></iframe>`,
      ),
    ),
  );
  expect((await inFrame(page).result()).metrics.sinks).toBe(5);
});

test('an iframe takes messages from its parent, and from no other window', async ({
  page,
  site,
  course,
}) => {
  await page.goto(
    course(
      'quiz.html',
      coursePage(
        `<iframe width="900" height="560" src="${site}?embed"></iframe><iframe srcdoc="sibling"></iframe>`,
      ),
    ),
  );
  const embed = inFrame(page);
  await embed.done();
  const call = (message: object) =>
    page.evaluate(
      (message) =>
        new Promise((resolve) => {
          addEventListener(
            'message',
            ({ data }: MessageEvent<{ voltree: string }>) =>
              data.voltree === 'reply' && resolve(data),
          );
          frames[0]!.postMessage(message, '*');
        }),
      message,
    );
  const sibling = page.frames().find((frame) => frame.url() === 'about:srcdoc')!;
  await sibling.evaluate(() =>
    parent.frames[0]!.postMessage(
      { voltree: 'run', args: [{ input: { example: 'uniform', size: 7 } }] },
      '*',
    ),
  );
  expect(await call({ voltree: 'set', id: 1, args: [{ frequency_mhz: 500 }] })).toMatchObject({
    id: 1,
    value: { job: { input: { example: 'banks' } }, operating: { frequency_mhz: 500 } },
  });
  expect(
    await call({ voltree: 'run', id: 2, args: [{ input: { example: 'teaching' } }] }),
  ).toMatchObject({ id: 2, value: { metrics: { sinks: 12 } } });
  expect(await call({ voltree: 'remove', id: 3 })).toMatchObject({
    error: { problem: 'there is no method remove' },
  });
});

test('one script tag gives three elements, each started when scrolled into view', async ({
  page,
  site,
  course,
}) => {
  const tag = (attributes: string) =>
    `<voltree-playground embed ${attributes}></voltree-playground><div style="height: 1200px"></div>`;
  const script = `<script type="module" src="${site}voltree.js"></script>`;
  await page.goto(
    course(
      'notes.html',
      coursePage(script + tag(`src="${course('lab.csv', SINKS)}"`) + tag('theme="dark"') + tag('')),
    ),
  );
  const [first, second, third] = [0, 1, 2].map(
    (index) => new Driver(page, page.locator('voltree-playground').nth(index)),
  );
  expect((await first!.result()).metrics.sinks).toBe(5);
  await expect(first!.button('Export')).toBeVisible();
  expect([await second!.job(), await third!.job()]).toEqual([undefined, undefined]);

  await second!.root.scrollIntoViewIfNeeded();
  await second!.done();
  const heard = await third!.root.evaluate(async (root: Playground) => {
    const events: string[] = [];
    for (const name of ['voltree-result', 'voltree-error'])
      document.addEventListener(name, () => events.push(name));
    const { metrics } = await root.run({ input: { example: 'teaching' } });
    const refusal = await root.set({ skew_ps: -1 }).catch((error: Error) => error.message);
    return { metrics, refusal, events: events.slice(-2) };
  });
  expect(heard).toMatchObject({
    metrics: { sinks: 12 },
    refusal: expect.stringContaining('skew_ps'),
    events: ['voltree-result', 'voltree-error'],
  });
  expect((await first!.result()).metrics.sinks).toBe(5);
  expect(await first!.link()).toContain(`${site}#`);
});

test('the one-file download runs from disk, other technologies included', async ({
  app,
  page,
  context,
}, info) => {
  await app.upload('sinks.csv', SINKS);
  const result = await app.result();
  const file = info.outputPath('playground.html');
  await writeFile(file, await app.save('Export', 'Playground in one file'));
  await context.setOffline(true);
  await app.open(pathToFileURL(file).href);
  expect(await app.result()).toEqual(result);
  await page.getByLabel('Technology').selectOption('ispd');
  expect((await app.result()).operating.tech).toBe('ispd');
});
