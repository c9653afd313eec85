import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { Driver, expect, ROOT, test } from './fixture';

for (const file of readdirSync(resolve(ROOT, 'www/lessons'))) {
  const name = file.replace(/^\d+-|\.json$/g, '');
  test(`the lesson ${name} runs to its end`, async ({ page, site }) => {
    const app = new Driver(page);
    await page.goto(`${site}?lesson=${name}`);
    const panel = app.root.getByRole('region', { name: 'Lesson' });
    for (let step = 1; step === 1 || (await app.button('Next').isVisible()); step++) {
      await expect(panel).toContainText(`Step ${step} of`);
      await app.done();
      await expect(panel).not.toContainText('…');
      await app.button('Next').click();
      await expect(panel).not.toContainText(`Step ${step} of`);
    }
    await panel.getByText('Answer', { exact: true }).click();
    await app.button('Finish').click();
    await expect(panel).toBeHidden();
  });
}

test('a lecturer’s own lesson loads by URL, and a faulty one says what is wrong', async ({
  app,
  course,
}) => {
  const steps = [
    { text: '<b>{sinks}</b> sinks', job: { input: { example: 'teaching' } } },
    { text: 'Slower', set: { frequency_mhz: 100 } },
  ];
  const open = async (lesson: object) => {
    await app.button('Lessons').click();
    await app.root
      .getByLabel('Address of a lesson file')
      .fill(course(`${JSON.stringify(lesson).length}.json`, JSON.stringify(lesson)));
    await app.button('Open').click();
  };
  await open({ format: 'voltree-lesson', version: 1, title: 'Week 3', steps });
  await expect(app.root.getByRole('region', { name: 'Lesson' })).toContainText('<b>12</b> sinks');
  await app.button('Next').click();
  expect((await app.result()).operating.frequency_mhz).toBe(100);
  await app.button('Back').click();
  expect((await app.result()).job.set).toEqual({});
  await open({ format: 'voltree-lesson', version: 1, title: 'Week 4', steps: [...steps, {}] });
  await expect(app.root.getByRole('alert')).toContainText('step 3 has no "text"');
});

test('a lesson opens from disk, and its sentences keep to their own step', async ({ app }) => {
  const steps = [{ text: 'It draws {power_uw}.', job: { input: { example: 'teaching' } } }];
  const lesson = { format: 'voltree-lesson', version: 1, title: 'Week 5', steps };
  await app.upload('week5.json', JSON.stringify(lesson));
  const figure = app.root.getByRole('region', { name: 'Lesson' }).locator('b');
  await expect(figure).toContainText('W');
  await app.done();
  const before = await figure.innerText();
  await app.root.getByRole('slider', { name: 'Clock supply' }).fill('1');
  expect((await app.result()).operating.clock_v).toBe(1);
  expect(await figure.innerText()).toBe(before);
  await app.button('Reset the step').click();
  await expect.poll(async () => (await app.job())?.set).toEqual({});
});

test('an embed opens on the lesson and the view that were showing', async ({ page, site }) => {
  const app = new Driver(page);
  await app.open(`${site}?view=latency`);
  await expect(app.button('Latency')).toHaveAttribute('aria-pressed', 'true');
  await app.button('Embed').click();
  await expect(app.root.getByLabel('Snippet')).toHaveValue(/view=latency/);
  await app.open(`${site}?lesson=skew`);
  await app.button('Embed').click();
  await expect(app.root.getByLabel('Snippet')).toHaveValue(/lesson=skew/);
});
