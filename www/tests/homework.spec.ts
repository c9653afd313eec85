import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from '@playwright/test';
import { strToU8, zipSync } from 'fflate';
import type { ScaleResult } from '../generated/types/ScaleResult';
import { expect, native, PHONE, ROOT, test, violations } from './fixture';
import { chooseFiles, Lecturer, Student, upload } from './homework-fixture';

/** Each student has a browser of their own. */
async function studentAt(browser: Browser, link: string) {
  const student = new Student(await (await browser.newContext()).newPage());
  await student.open(link);
  return student;
}

const columns = (csv: string, count: number) =>
  csv
    .trim()
    .split('\n')
    .map((line) => line.split(',').slice(0, count).join());

test('an assignment is set, done by two students on their own designs, and marked', async ({
  app,
  page,
  browser,
}, info) => {
  const lecturer = new Lecturer(page);
  await app.run({ input: { example: 'teaching', size: 3 }, algo: 'greedy-dme' });
  await lecturer.openTab('Set');
  await page.getByLabel('Title').fill('Three sinks');
  await page.getByLabel('What to do').fill('Join them <b>well</b>.');
  await page.getByLabel('The tree, by hand').check();
  await page.getByLabel('A design for each student').check();
  const enter = async (group: string, label: string | RegExp, value: string) => {
    await page.getByRole('group', { name: group }).getByLabel(label).fill(value);
    await page.keyboard.press('Tab');
  };
  await app.button('Add a goal').click();
  await enter('Goal 1', /^Bound/, '0.1');
  await enter('Goal 1', 'Hint for a miss', 'Balance each merge.');
  await app.button('Add a goal').click();
  const second = page.getByRole('group', { name: 'Goal 2' });
  await second.getByLabel('Figure', { exact: true }).selectOption('wirelength_um');
  await second.getByLabel('Times the figure of').selectOption('greedy-dme');
  await second.getByLabel('Only within').uncheck();
  await enter('Goal 2', /^Bound/, '0.2');
  await expect(page.getByRole('alert')).toContainText('No built-in method reaches goal 2');
  await enter('Goal 2', /^Bound/, '4');
  await app.button('Add a question').click();
  await page.getByRole('textbox', { name: 'Question' }).fill('How many sinks?');
  await page
    .getByRole('group', { name: 'Question 1' })
    .getByLabel('Figure', { exact: true })
    .selectOption('sinks');
  await expect(page.getByText('Question 1: the answer is 3.')).toBeVisible();
  const scores = page.getByRole('table', { name: 'What the built-in methods score' });
  await expect(scores).toHaveAttribute('aria-busy', 'false');
  await expect(
    scores
      .getByRole('row', { name: /^Untouched/ })
      .getByRole('cell')
      .nth(1),
  ).toHaveText('0');
  await expect(
    scores
      .getByRole('row', { name: /^Greedy/ })
      .getByRole('cell')
      .nth(1),
  ).toHaveText('10');
  await expect(page.getByRole('alert')).toHaveCount(0);
  expect(await violations(page)).toEqual([]);
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
  const assignment = await app.download(app.button('Assignment file'));

  const [first, other] = [await studentAt(browser, link), await studentAt(browser, link)];
  await expect(first.panel).toContainText('Join them <b>well</b>.');
  await first.sayId('s1');
  await other.sayId('=s2');
  await expect(first.goals.first()).toContainText('joins left to make');
  expect((await first.job())?.input).not.toEqual((await other.job())?.input);
  await expect(first.root.getByLabel('Method', { exact: true })).toHaveCount(0);
  await expect(first.root.getByLabel('Skew limit')).toHaveCount(0);
  await first.join();
  await first.balance();
  await first.page.getByLabel('How many sinks?').fill('3');
  await first.page.keyboard.press('Tab');
  // The work survives a reload, and coming back by the link.
  const halfway = await first.job();
  for (const comeBack of [
    () => first.page.reload(),
    () => first.page.goto('about:blank').then(() => first.page.goto(link)),
  ]) {
    await comeBack();
    await expect(first.page.getByLabel('How many sinks?')).toHaveValue('3');
    await expect.poll(() => first.job()).toEqual(halfway);
  }
  await first.done();
  await first.join();
  await first.balance();
  await expect(first.goals).toContainText([/Met\..*/, /Met\./]);
  expect(await violations(first.page)).toEqual([]);
  const file = await first.download(first.button('Hand in'));
  expect(file.length).toBeLessThan(2000);

  await other.join();
  await other.join();
  await expect(other.goals).toContainText([/Missed\.[^]*Balance each merge\./, /Met\./]);
  await other.download(other.button('Hand in'));
  const otherLink = await other.page.getByLabel('Link to your work', { exact: true }).inputValue();

  await lecturer.mark(assignment, [upload('s1.json', file)]);
  await page.getByLabel('Or students’ links').fill(otherLink);
  await app.button('Add links').click();
  await expect(lecturer.leaderboard.getByRole('row')).toContainText([
    /Rank/,
    /1\s+s1\s+12/,
    /2\s+=s2\s+5/,
  ]);
  await expect(page.getByRole('img', { name: 'The picture of this answer' })).toBeVisible();
  expect(await violations(page)).toEqual([]);
  const csv = await lecturer.csv();
  expect(columns(csv, 2)).toEqual(['student,points', 's1,12', "'=s2,5"]);
  await writeFile(info.outputPath('s1.json'), file);
  const printed = native('mark', link, info.outputPath('s1.json'), otherLink, '--csv', '-');
  expect(columns(printed, 7)).toEqual(columns(csv, 7));
  await app.button('=s2').click();
  await app.button('Open in the playground').click();
  await expect.poll(() => app.job()).toEqual(await other.job());
});

test('the page and the command line give a class the same marks, to the last digit', async ({
  app,
  page,
  browser,
  site,
}, info) => {
  const student = await studentAt(browser, `${site}?assignment=gating`);
  await student.sayId('s1');
  await student.root.getByLabel('Method', { exact: true }).selectOption('gated');
  await expect(student.goals).toContainText([/Met\./, /Missed\./]);
  const honest = JSON.parse((await student.download(student.button('Hand in'))).toString()) as {
    job: object;
  };
  const variant = (id: string, job: object, rest = {}) =>
    strToU8(JSON.stringify({ ...honest, ...rest, student: id, job: { ...honest.job, ...job } }));
  const archive = zipSync({
    'A_1_assignsubmission_file/work.json': variant('s1', {}),
    'B_2_assignsubmission_file/work.json': variant('s2', { set: { clock_vdd: 0.7 } }),
    'score.json': variant('s1', {}, { points: 10 }),
    'frequency.json': variant('s3', { set: { frequency_mhz: 1, flip_flop: 'none', activity: 0 } }),
    'design.json': variant('s4', { input: { example: 'gated', size: 4 }, tech: 'finfet-20nm' }),
    'no-buffers.json': variant('<img src=x>', { algo: 'greedy-dme', set: { clock_vdd: 0.6 } }),
    'range.json': variant('s5', { set: { clock_vdd: 99 } }),
    'cut.json': strToU8('{"format": "voltree-sub'),
    'huge.json': new Uint8Array(9 << 20),
  });
  const [lecturer, path] = [new Lecturer(page), info.outputPath('class.zip')];
  await lecturer.openTab('Mark');
  await page.getByLabel('Assignment', { exact: true }).selectOption('gating');
  await chooseFiles(page, app.button('Add files'), [upload('class.zip', Buffer.from(archive))]);
  await expect(
    page.getByText('9 submissions, out of 10 points. 3 could not be run.'),
  ).toBeVisible();
  await expect(app.button('<img src=x>')).toBeVisible();
  await expect(lecturer.leaderboard).toContainText('Identical to s1');
  const csv = await lecturer.csv();
  expect(columns(csv, 2).slice(1)).toEqual([
    's1,4',
    's2,10',
    's1,4',
    's3,4',
    's4,4',
    '<img src=x>,0',
    's5,0',
    'cut,0',
    'huge,0',
  ]);
  await writeFile(path, archive);
  expect(native('mark', 'gating', path, '--csv', '-').replaceAll(path, 'class.zip')).toBe(csv);
});

test('a folder is marked, and a submission that is opened on the page leads there', async ({
  app,
  page,
}, info) => {
  const stored = (name: string) => readFile(resolve(ROOT, 'tests/stored/v1', name));
  const lecturer = new Lecturer(page);
  await app.upload('work.json', await stored('pair.submission.json'));
  await expect(page.getByText('1 file to mark. Choose the assignment.')).toBeVisible();
  await chooseFiles(page, app.button('Open its file'), [
    upload('task.json', await stored('pair.assignment.json')),
  ]);
  await mkdir(info.outputPath('class/s2'), { recursive: true });
  await writeFile(info.outputPath('class/s2/tree.json'), await stored('three.tree.json'));
  await chooseFiles(page, app.button('Add a folder'), info.outputPath('class'));
  await expect(lecturer.leaderboard.getByRole('row')).toContainText([/Rank/, /s1\s+10/, /s2\s+0/]);
});

test('every assignment of the course opens, with its goals missed and nothing in error', async ({
  page,
  site,
}) => {
  const student = new Student(page);
  for (const file of await readdir(resolve(ROOT, 'assignments'))) {
    await test.step(file, async () => {
      await student.open(`${site}?assignment=${file.replace(/^\d+-|\.json$/g, '')}`);
      await student.sayId('s1');
      if (!file.includes('elmore')) await expect(student.goals.first()).toContainText('Missed.');
      await expect(student.panel.locator('.warning')).toHaveCount(0);
    });
  }
});

test('a schedule and gates’ supplies are worked on by hand, and closing gives the page back', async ({
  app,
  page,
}) => {
  const [lecturer, student, before] = [new Lecturer(page), new Student(page), await app.job()];
  await lecturer.openTab('The course');
  await app.button('Do it: A skew schedule').click();
  await expect(student.goals.first()).toContainText('It is 0');
  await page.getByRole('textbox', { name: 'Arrivals' }).fill('r1:50');
  await page.keyboard.press('Enter');
  await expect(student.goals.first()).toContainText('the constraints are broken');
  await app.button('Close the assignment').click();
  await expect.poll(() => app.job()).toEqual(before);

  await lecturer.openTab('The course');
  await app.button('Do it: Spending slack on a lower supply').click();
  await student.sayId('s1');
  await expect(student.goals).toContainText(['It is 0']);
  const { circuit } = await app.result<ScaleResult>();
  await page.mouse.click(...(await app.pixel(circuit.columns.at(-1)!, circuit.rows.at(-1)!)));
  await expect.poll(async () => (await app.job())?.set.assignment).toMatch(/:3$/);
  await expect(student.goals).not.toContainText([/It is 0\s/]);
});

test('an assignment runs as one file from disk, and as an embed on another site', async ({
  app,
  page,
  course,
  browser,
}, info) => {
  await new Lecturer(page).openTab('The course');
  await app.button('Set it: Trading skew for wire').click();
  const snippet = await page.getByRole('textbox', { name: 'Embed' }).inputValue();
  await writeFile(info.outputPath('task.html'), await app.download(app.button('One HTML file')));
  await page.goto(course('week.html', `<!doctype html>${snippet}`));
  const students = [
    await studentAt(browser, pathToFileURL(info.outputPath('task.html')).href),
    new Student(page, page.frameLocator('iframe').locator('voltree-playground')),
  ];
  for (const student of students) {
    await student.sayId('s1');
    await expect(student.goals).toContainText([/Missed\./, /Missed\./]);
    await student.root.getByRole('textbox', { name: 'Skew limit' }).fill('75');
    await student.page.keyboard.press('Enter');
    await expect(student.goals).toContainText([/Met\./, /Met\./]);
    expect((await student.download(student.button('Hand in'))).toString()).toContain(
      '"skew_ps": 75',
    );
  }
});

test('a link, and work that a browser kept, open as they were stored', async ({ page, site }) => {
  const stored = (name: string) => readFile(resolve(ROOT, 'tests/stored/v1', name), 'utf8');
  const kept = JSON.parse(await stored('browser.homework.json')) as Record<string, string>;
  await page.addInitScript((kept) => Object.assign(localStorage, kept), kept);
  const student = new Student(page);
  await student.open(`${site}#${(await stored('pair.assignment-link')).split('#')[1]!.trim()}`);
  await expect(student.goals).toContainText([/Met\./, /Met\./]);
  await expect(page.getByLabel('Your student id')).toHaveValue('s1');
});

test.describe('on a phone', () => {
  test.use(PHONE);
  test('an assignment fits the width', async ({ page, site }) => {
    const student = new Student(page);
    await student.open(`${site}?assignment=low-swing`);
    await student.sayId('s1');
    await expect(student.goals).toContainText(['Missed.']);
    for (const part of [student.panel, student.canvas])
      expect((await part.boundingBox())?.width).toBeCloseTo(PHONE.viewport.width, -1);
  });
});
