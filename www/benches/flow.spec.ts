/** The whole-chip flow's speed target. It reports and never fails: time depends on the machine. */

import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ROOT, test } from '../tests/fixture';

const FILE = resolve(ROOT, process.env.VOLTREE_DATA ?? '../shared/data', 'iscas89/s38417.bench');
const TARGET_MS = 15_000;

test('the flow on s38417', async ({ app }) => {
  test.skip(!existsSync(FILE), 'set VOLTREE_DATA to the folder that holds iscas89/');
  const input = { name: 's38417.bench', text: readFileSync(FILE, 'utf8') };
  const start = performance.now();
  await app.run({ command: 'flow', input });
  await app.pixel(0, 0);
  const ms = performance.now() - start;
  console.log(
    `flow on s38417: ${ms.toFixed(0)} ms, target ${TARGET_MS} ms, ${ms <= TARGET_MS ? 'met' : 'MISSED'}`,
  );
});
