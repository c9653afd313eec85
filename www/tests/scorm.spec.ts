/** The SCORM package, against the run-time of `scorm-again`. */

import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Page } from '@playwright/test';
import { strFromU8, unzipSync } from 'fflate';
import { expect, native, ROOT, test, type Driver } from './fixture';
import { chooseFiles, Lecturer, Student, upload } from './homework-fixture';

interface Records {
  core: { student_id: string; lesson_status?: string; exit?: string; score?: { raw: string } };
  suspend_data?: string;
}

interface CourseWindow {
  API: { renderCMIToJSONObject(): { cmi: Records }; isTerminated(): boolean };
  /** Each call that left an error code. */
  faults: string[];
}

async function packageOf(app: Driver, title: string, retitle = title) {
  await new Lecturer(app.page).openTab('The course');
  await app.button(`Set it: ${title}`).click();
  await app.page.getByLabel('Title').fill(retitle);
  const files = unzipSync(await app.download(app.button('SCORM 1.2 zip')));
  return Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, strFromU8(bytes)]));
}

/** A course page that holds these records for the student, and shows the package in a frame. */
async function launch(
  page: Page,
  course: (path: string, content: string) => string,
  html: string,
  records: Records,
) {
  course('sco/index.html', html);
  const runTime = await readFile(resolve(ROOT, 'node_modules/scorm-again/dist/scorm12.js'), 'utf8');
  const start = `window.API = new Scorm12API({ logLevel: 5 });
    API.loadFromJSON({ cmi: ${JSON.stringify(records)} });
    window.faults = [];
    for (const name of ['LMSInitialize', 'LMSGetValue', 'LMSSetValue', 'LMSCommit', 'LMSFinish']) {
      const call = API[name].bind(API);
      API[name] = (...given) => {
        const answer = call(...given);
        if (API.LMSGetLastError() !== '0') faults.push(name + ' ' + given[0]);
        return answer;
      };
    }`;
  const frame = '<iframe src="sco/index.html" width="1300" height="800"></iframe>';
  await page.goto(
    course(
      'player.html',
      `<!doctype html><script>${runTime}</script><script>${start}</script>${frame}`,
    ),
  );
  const student = new Student(page, page.frameLocator('iframe').locator('voltree-playground'));
  await expect(student.panel).toContainText(`Working as ${records.core.student_id}.`);
  await student.done();
  return student;
}

const recordsOf = (page: Page) =>
  page.evaluate(() => (window as unknown as CourseWindow).API.renderCMIToJSONObject().cmi);

/** Leaves the package, and forgets all that the browser kept. Returns what the course system has. */
async function leave(page: Page): Promise<Records> {
  await page.evaluate(() => (document.querySelector('iframe')!.src = 'about:blank'));
  await page.waitForFunction(() => (window as unknown as CourseWindow).API.isTerminated());
  expect(await page.evaluate(() => (window as unknown as CourseWindow).faults)).toEqual([]);
  await page.evaluate(() => localStorage.clear());
  return recordsOf(page);
}

test('the manifest keeps the rules of SCORM 1.2, whatever the title', async ({ app, page }) => {
  const title = `<R&D> "${'long '.repeat(50)}`;
  const files = await packageOf(app, 'A first zero-skew merge', title);
  const found = await page.evaluate((text) => {
    const xml = new DOMParser().parseFromString(text, 'application/xml');
    const all = (selector: string) => [...xml.querySelectorAll(selector)];
    const values = (selector: string, name: string) =>
      all(selector).map((each) => each.getAttribute(name));
    const outline = (at: Element): string =>
      `${at.localName}(${[...at.children].map(outline).join()})`;
    return {
      outline: outline(xml.documentElement).replaceAll('()', ''),
      namespaces: [...new Set(all('*').map(({ namespaceURI }) => namespaceURI))],
      schema: all('schema, schemaversion').map(({ textContent }) => textContent),
      titles: all('title').map(({ textContent }) => textContent),
      identifiers: values('[identifier]', 'identifier'),
      references: [values('organizations', 'default'), values('item', 'identifierref')],
      targets: [values('organization', 'identifier'), values('resource', 'identifier')],
      types: [
        ...values('resource', 'type'),
        all('resource')[0]?.getAttributeNS('http://www.adlnet.org/xsd/adlcp_rootv1p2', 'scormtype'),
      ],
      launched: values('resource', 'href'),
      listed: values('file', 'href'),
    };
  }, files['imsmanifest.xml']!);
  // The order of elements is that of the IMS content packaging schema 1.1.2.
  expect(found.outline).toBe(
    'manifest(metadata(schema,schemaversion),organizations(organization(title,item(title))),resources(resource(file)))',
  );
  expect(found.namespaces).toEqual(['http://www.imsproject.org/xsd/imscp_rootv1p1p2']);
  expect([found.schema, found.types]).toEqual([
    ['ADL SCORM', '1.2'],
    ['webcontent', 'sco'],
  ]);
  expect(found.titles).toEqual([title.slice(0, 200), title.slice(0, 200)]);
  expect(new Set(found.identifiers.filter((id) => /^[a-z][\w-]*$/.test(id ?? ''))).size).toBe(4);
  expect(found.references).toEqual(found.targets);
  expect(found.listed).toEqual(expect.arrayContaining(found.launched));
  expect(Object.keys(files).sort()).toEqual(['imsmanifest.xml', ...found.listed].sort());
});

test('the package runs, resumes in a browser that kept nothing, and reports its score', async ({
  app,
  page,
  course,
}) => {
  const html = (await packageOf(app, 'A first zero-skew merge'))['index.html']!;
  let student = await launch(page, course, html, { core: { student_id: 's7' } });
  const untouched = (await recordsOf(page)).suspend_data;
  await student.join();
  await expect(student.goals.first()).toContainText(/Missed\.\s+It is/);
  const [job, paused] = [await student.job(), await leave(page)];
  expect(paused.core).toMatchObject({
    lesson_status: 'incomplete',
    exit: 'suspend',
    score: { raw: '' },
  });
  expect(paused.suspend_data).not.toBe(untouched);

  student = await launch(page, course, html, {
    core: { student_id: 's7', lesson_status: 'incomplete' },
    suspend_data: paused.suspend_data,
  });
  await expect.poll(() => student.job()).toEqual(job);
  await student.root.getByLabel('Picked point').selectOption({ index: 3 });
  await student.balance();
  await student.button('Hand in').click();
  await expect(student.panel.getByRole('status')).toContainText('has your score: 10 of 10 points');
  const done = await leave(page);
  expect(done.core).toMatchObject({ lesson_status: 'completed', score: { raw: '100' } });
  // What the course system keeps is a submission, so the score can be checked.
  expect(native('mark', 'first-merge', `#${done.suspend_data}`, '--csv', '-')).toContain(
    '\ns7,10,',
  );
});

test('work that outgrows 4,096 characters is kept in the browser, and the student is told', async ({
  app,
  page,
  course,
}) => {
  const html = (await packageOf(app, 'A tree of eight sinks'))['index.html']!;
  let student = await launch(page, course, html, { core: { student_id: 's7' } });
  const { size, seed } = (await student.job())?.input as { size: number; seed: number };
  const text = native(
    'clock',
    `example:teaching:${size}:${seed}`,
    '--algo',
    'greedy-dme',
    '--tree',
    '-',
  );
  const tree = JSON.parse(text) as { source: number; nodes: object[]; wires: object[] };
  for (let stub = 0; stub < 300; stub++)
    tree.wires.push({
      from: tree.source,
      to: tree.nodes.push({ x_um: Math.sqrt(stub), y_um: Math.cbrt(stub) }) - 1,
    });
  await chooseFiles(page, student.button('Open'), [upload('tree.json', JSON.stringify(tree))]);
  await expect(student.panel).toContainText('kept in this browser only');
  const [job, { suspend_data }] = [await student.job(), await recordsOf(page)];
  expect(suspend_data?.length).toBeLessThanOrEqual(4096);
  student = await launch(page, course, html, { core: { student_id: 's7' }, suspend_data });
  await expect.poll(() => student.job()).toEqual(job);
});
