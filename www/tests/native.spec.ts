import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import type { Catalog, Job } from '../src/core/types';
import { expect, ROOT, test } from './fixture';

/** `cargo xtask test` has built it. */
const VOLTREE = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? 'target', 'debug/voltree');
/** Enough for several levels of buffers, and few enough to try every method. */
const SINKS = 60;

function native(...args: string[]): string {
  const { stdout, stderr, status } = spawnSync(VOLTREE, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0 && status !== 1) throw new Error(`voltree ${args[0]} failed: ${stderr}`);
  return stdout;
}

test('every method gives the same result natively and in wasm, to the last digit', async ({
  app,
}) => {
  const { methods } = JSON.parse(native('list', '--json')) as Catalog;
  expect(methods.length).toBeGreaterThan(2);
  const clock = (example: string) => ({ example, size: SINKS });
  const jobs = methods.map(
    ({ command, name, example }): Pick<Job, 'command' | 'algo' | 'input'> & Partial<Job> => ({
      command,
      algo: name,
      input: command === 'clock' ? clock(example) : { example },
    }),
  );
  jobs.push({
    command: 'clock',
    algo: 'slew-aware',
    input: clock('banks'),
    set: { timing: 'transient', clock_vdd: 0.7, samples: 20 },
  });
  for (const job of jobs) {
    await test.step(`${job.command} ${job.algo}`, async () => {
      await app.run(job);
      expect(await app.result()).toEqual(
        JSON.parse(native('run', await app.link(), '--json', '-')),
      );
    });
  }
});
