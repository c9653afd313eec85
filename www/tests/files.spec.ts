/** Files as people really have them. */

import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Outcome } from '../src/core/types';
import { expect, native, ROOT, SINKS, test } from './fixture';

const CASES = resolve(ROOT, 'tests/cases/files');
const read = (path: string) => readFileSync(resolve(CASES, path));

/** The Rust tests hold each of these to its right value. The page must agree with the command line. */
const READABLE = [
  ['gsrc-no-unit-warning', 'clock'],
  ['header-discarded', 'clock'],
  ['ispd-own-buffer', 'clock'],
  ['ordinary-tables-refused/fence.csv', 'schedule'],
  ['ordinary-tables-refused/total.csv', 'schedule'],
  ['ordinary-tables-refused/thousands.csv', 'clock'],
  ['ordinary-tables-refused/units.csv', 'clock'],
  ['path-units', 'schedule'],
  ['rows-dropped-or-added/hash.csv', 'schedule'],
  ['rows-dropped-or-added/hash-sinks.csv', 'clock'],
  ['rows-dropped-or-added/short.csv', 'clock'],
  ['rows-dropped-or-added/sum.csv', 'clock'],
  ['sinks-3d-stack', 'clock'],
  ['sinks-eda-contest-def', 'clock'],
  ['sinks-iccad-2024', 'clock'],
  ['sinks-pins-with-groups', 'clock'],
] as const;

/** A case's file, or the only one in its folder. */
function fileOf(name: string): string {
  return name.includes('/')
    ? name
    : `${name}/${readdirSync(resolve(CASES, name)).find((file) => file !== 'cmd.txt')}`;
}

test('each awkward file opens its workspace, with the figures and notes of the command line', async ({
  app,
}) => {
  for (const [name, command] of READABLE) {
    await test.step(name, async () => {
      await app.run({ input: { example: 'teaching' }, algo: 'greedy-dme' });
      await app.upload('file', read(fileOf(name)));
      const { job, metrics, notes } = await app.result();
      expect(job.command).toBe(command);
      const printed = native(
        command,
        resolve(CASES, fileOf(name)),
        '--algo',
        job.algo!,
        '--json',
        '-',
      );
      const expected = JSON.parse(printed) as Outcome;
      expect({ metrics, notes }).toEqual({ metrics: expected.metrics, notes: expected.notes });
    });
  }
});

test('a damaged gzip file and a file of no known kind are refused', async ({ app }) => {
  await app.upload('bad.csv.gz', read(fileOf('gzip-crc')));
  await expect(app.root.getByRole('alert')).toContainText('cut short or damaged');
  await app.run({ command: 'schedule', input: { example: 'ring' } });
  await app.upload('in.sb', read(fileOf('schedule-skew-bounds-file')));
  await expect(app.root.getByRole('alert')).toContainText(/neither a table of paths nor a netlist/);
});

test('an unlikely unit is put right with one click', async ({ app }) => {
  await app.run({ input: { example: 'teaching' }, algo: 'greedy-dme' });
  await app.upload('in.txt', read(fileOf('gsrc-no-unit-warning')));
  const doubt = app.root.locator('vt-status .doubt');
  await expect(doubt).toContainText('440 mm');
  await expect(doubt).not.toContainText('unit_um');
  await doubt.getByRole('button').click();
  await expect(doubt).toBeHidden();
  const { metrics, remarks } = await app.result();
  expect([metrics.wirelength_um < 20_000, remarks]).toEqual([true, []]);
});

test('the wire can be typed, and the result shows the values used', async ({ app }) => {
  await app.run({ input: { example: 'teaching' }, algo: 'greedy-dme' });
  const { operating } = await app.result();
  const [ohm, ff] = ['Wire resistance', 'Wire capacitance'].map((name) =>
    app.root.getByRole('textbox', { name }),
  );
  await expect(ohm!).toHaveAttribute('placeholder', String(operating.wire_ohm_per_um));
  for (const [field, value] of [
    [ohm!, '0.1'],
    [ff!, '0.2'],
  ] as const) {
    await field.fill(value);
    await field.press('Enter');
  }
  await expect(app.root.getByText('The wire has 0.1 Ω/µm and 0.2 fF/µm.')).toBeVisible();
  const { metrics, cap_ff } = await app.result();
  expect(cap_ff.wire).toBeCloseTo(0.2 * metrics.wirelength_um);
});

test('several files dropped at once are all accounted for', async ({ app }) => {
  const files = {
    'first.csv': SINKS,
    'second.csv': 'name,x,y\np,0,0\nq,5,5\n',
    'notes.txt': 'Dear class, the lab is on Monday.',
    'cut.csv.gz': gzipSync(SINKS).subarray(0, 30),
  };
  await app.root.locator('input[type=file]').setInputFiles(
    Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: 'text/plain',
      buffer: Buffer.from(content),
    })),
  );
  expect((await app.result()).metrics.sinks).toBe(5);
  await expect(app.root.getByRole('list', { name: 'Files opened' }).locator('li')).toHaveText([
    'first.csv is the design.',
    'second.csv is not used: there is room for one design at a time.',
    'notes.txt is not used: it is in none of the formats that Voltree reads.',
    /^cut.csv.gz is not used: .*gzip/,
  ]);
});

test('a pasted link opens its job, and a table of paths opens the schedule', async ({ app }) => {
  await app.run({ input: { example: 'teaching' }, algo: 'h-tree' });
  const link = await app.link();
  await app.upload('paths.csv', 'from,to,min,max\na,b,1,4\nb,a,1,2\n');
  expect((await app.result()).job.command).toBe('schedule');
  await app.upload('pasted.txt', `${link}\n`);
  expect((await app.result()).job.algo).toBe('h-tree');
});

test('an error names its control by the label, and shows that control', async ({ app }) => {
  await app.root.getByText('More settings').click();
  const field = app.root.getByRole('textbox', { name: 'Frequency' });
  await field.fill('-3');
  await field.press('Enter');
  const alert = app.root.getByRole('alert');
  await expect(alert).toContainText('“Frequency”');
  await expect(alert).not.toContainText('frequency_mhz');
  await expect(field).toHaveAttribute('aria-invalid', 'true');
});
