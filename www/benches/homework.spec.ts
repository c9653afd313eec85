/** How long the page takes to mark a class, from the choice of its zip to the leaderboard. */

import { strToU8, zipSync } from 'fflate';
import { expect, native, test } from '../tests/fixture';
import { chooseFiles, Lecturer, upload } from '../tests/homework-fixture';
import { report } from './report';

const [STUDENTS, TARGET_MS] = [300, 10_000];

/** The seed of a student's own design, as docs/homework.md gives it. */
function seedOf(student: string): bigint {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(`1 ${student}`))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return BigInt.asUintN(32, hash ^ (hash >> 32n));
}

/** In both, each student has a design of their own, so no run is shared. */
const WORK: Record<string, (student: string, index: number) => object> = {
  'eight-sinks': (student) => {
    const text = native(
      'clock',
      `example:teaching:8:${seedOf(student)}`,
      '--algo',
      'tsay',
      '--tree',
      '-',
    );
    return { attachments: [{ name: 'tree.json', text }] };
  },
  'low-swing': (_, index) => ({ set: { clock_vdd: 0.6 + index / 1000 } }),
};

for (const [name, work] of Object.entries(WORK)) {
  test(`marking ${STUDENTS} submissions to ${name}`, async ({ app, page }) => {
    const files = Array.from({ length: STUDENTS }, (_, index) => {
      const student = `s${index}`;
      const file = { format: 'voltree-submission', version: 1, student, job: work(student, index) };
      return [`${student}.json`, strToU8(JSON.stringify(file))] as const;
    });
    const archive = upload('class.zip', Buffer.from(zipSync(Object.fromEntries(files))));
    const lecturer = new Lecturer(page);
    await lecturer.openTab('Mark');
    await page.getByLabel('Assignment', { exact: true }).selectOption(name);
    const start = performance.now();
    await chooseFiles(page, app.button('Add files'), [archive]);
    await lecturer.leaderboard.waitFor({ timeout: 100_000 });
    report(`marking ${STUDENTS} submissions to ${name}`, performance.now() - start, TARGET_MS);
    await expect(page.getByRole('dialog').getByRole('status')).toHaveText(
      `${STUDENTS} submissions, out of 10 points.`,
    );
  });
}
