import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Driver, expect, ROOT, test } from './fixture';

const SCRIPT = `import { run } from 'voltree/headless';
import type { VoltreePlayground } from 'voltree';
export const link = (element: VoltreePlayground): Promise<string> => element.shareLink();
const { limits_met, metrics } = await run({ input: { example: 'teaching' }, algo: 'greedy-dme' });
console.log(JSON.stringify({ limits_met, metrics }));`;

test('the npm tarball runs a job, checks its types and serves the page outside the checkout', async ({
  browser,
}) => {
  const folder = mkdtempSync(join(tmpdir(), 'voltree-'));
  const shell = (cwd: string, program: string, ...args: string[]) =>
    execFileSync(program, args, { cwd, encoding: 'utf8' }).trim();
  const tarball = shell(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'job.ts'), SCRIPT);
  shell(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', `./${tarball}`);
  shell(
    folder,
    join(ROOT, 'node_modules/.bin/tsc'),
    ...'--strict --module esnext --moduleResolution bundler --target es2022 job.ts'.split(' '),
  );
  const headless = JSON.parse(shell(folder, 'node', 'job.js')) as Record<string, unknown>;

  const server = spawn(join(folder, 'node_modules/.bin/voltree-serve'), ['--port', '0']);
  try {
    const app = new Driver(await browser.newPage());
    await app.open(/http\S+/.exec(String(await once(server.stdout, 'data')))![0]);
    await app.run({ input: { example: 'teaching' }, algo: 'greedy-dme' });
    expect(headless).toMatchObject({ limits_met: true, metrics: { sinks: 12 } });
    expect(await app.result()).toMatchObject(headless);
    await app.page.close();
  } finally {
    server.kill();
    rmSync(folder, { recursive: true });
  }
});
