import type { Catalog, Job } from '../src/core/types';
import { expect, native, test } from './fixture';

/** Enough for several levels of buffers, and few enough to try every method. */
const SINKS = 60;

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
