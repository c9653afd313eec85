/** Files as people really have them. */

import { gzipSync } from 'node:zlib';
import { expect, SINKS, test } from './fixture';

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
