/** The page's speed targets. They report and never fail: time depends on the machine. */

import type { JobDraft } from '../src/core/types';
import type { Playground } from '../src/shell/playground';
import type { PictureCanvas } from '../src/ui/canvas';
import { Driver, test } from '../tests/fixture';

function report(name: string, ms: number, targetMs: number) {
  console.log(
    `${name}: ${ms.toFixed(1)} ms, target ${targetMs} ms, ${ms <= targetMs ? 'met' : 'MISSED'}`,
  );
}

function percentile(values: number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))]!;
}

/** From the call until the result is there and wholly painted. */
function timeRun(app: Driver, job: JobDraft) {
  return app.root.evaluate(async (root: Playground, job) => {
    const frame = () => new Promise(requestAnimationFrame);
    const find = (within: ParentNode): Element | undefined =>
      within.querySelector('vt-canvas') ??
      [...within.querySelectorAll('*')]
        .map((child) => child.shadowRoot && find(child.shadowRoot))
        .find(Boolean) ??
      undefined;
    const start = performance.now();
    // `run` would also parse the result's JSON, which the page itself never does.
    root.link = JSON.stringify({ format: 'voltree-job', version: 1, command: 'clock', ...job });
    await new Promise((resolve) =>
      root.addEventListener('voltree-result', resolve, { once: true }),
    );
    const resultMs = performance.now() - start;
    do await frame().then(frame);
    while (!find(root.shadowRoot!)?.hasAttribute('painted'));
    return { resultMs, paintedMs: performance.now() - start };
  }, job);
}

test('first tree', async ({ page, site }) => {
  await page.goto(site, { waitUntil: 'commit' });
  await page.locator('vt-canvas').evaluate(async (canvas) => {
    while (!canvas.hasAttribute('painted')) await new Promise(requestAnimationFrame);
  });
  report('first tree', await page.evaluate(() => performance.now()), 1000);
});

test('100,000 sinks, and panning over them', async ({ app }) => {
  const { resultMs, paintedMs } = await timeRun(app, {
    input: { example: 'uniform', size: 100_000 },
    algo: 'greedy-dme',
  });
  report('greedy-dme on 100,000 sinks, result', resultMs, 3000);
  report('greedy-dme on 100,000 sinks, painted', paintedMs, 3000);
  const gapsMs = await app.canvas.evaluate(async (canvas: PictureCanvas) => {
    const times: number[] = [];
    for (let frame = 0; frame < 120; frame++) {
      canvas.camera.look(canvas.view!.moved({ x: 400, y: 400 }, { x: 402, y: 401 }, 1.005));
      times.push(await new Promise<number>(requestAnimationFrame));
    }
    return times.slice(1).map((time, index) => time - times[index]!);
  });
  report('frame while panning, 95th percentile', percentile(gapsMs, 0.95), 17);
});

test('dragging a sink among 200', async ({ app }) => {
  for (const algo of ['greedy-dme', 'slew-aware', 'best']) {
    await app.run({ input: { example: 'uniform', size: 200 }, algo, set: { timing: 'elmore' } });
    const name = (await app.result()).network.nodes.find(({ sink }) => sink)!.sink!;
    const timesMs = await app.root.evaluate(async (root: Playground, name) => {
      const times = [];
      for (let step = 0; step < 60; step++) {
        await new Promise(requestAnimationFrame);
        const start = performance.now();
        await root.set({ sink_edits: JSON.stringify({ [name]: [100 + 3 * step, 100] }) });
        await new Promise((resolve) => setTimeout(resolve));
        const builtMs = performance.now() - start;
        // The wait for the display's next frame is not work; the painting in that frame is.
        const frameStart = await new Promise<number>(requestAnimationFrame);
        times.push(builtMs + performance.now() - frameStart);
      }
      return times;
    }, name);
    report(`${algo}: rebuild and redraw after a move, median`, percentile(timesMs, 0.5), 16);
  }
});

test('1,000 Monte Carlo samples on 1,000 sinks', async ({ app }) => {
  const job = {
    input: { example: 'uniform', size: 1000 },
    algo: 'slew-aware',
    set: { samples: 1000 },
  };
  const workers = await app.page.evaluate(() => navigator.hardwareConcurrency);
  report(`1,000 samples on ${workers} cores`, (await timeRun(app, job)).resultMs, 5000);
});

test('best on 3,000 sinks', async ({ app }) => {
  for (const example of ['flip-flops', 'banks', 'uniform']) {
    const job = { input: { example, size: 3000 }, algo: 'best' };
    report(`best on 3,000 sinks, ${example}`, (await timeRun(app, job)).resultMs, 2000);
  }
});
