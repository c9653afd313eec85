/** The page's speed targets. They report and never fail: time depends on the machine. */

import type { JobDraft } from '../src/core/types';
import type { Playground } from '../src/shell/playground';
import type { PictureCanvas } from '../src/ui/canvas';
import { Driver, expect, test } from '../tests/fixture';
import { report } from './report';

/** One frame at 60 a second, rounded up. */
const FRAME_MS = 17;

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

// The page notes the time itself: waiting for it from outside would add the polling.
test('first tree', async ({ browser, site }) => {
  const timesMs = [];
  for (let visit = 0; visit < 5; visit++) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.addInitScript(() => {
      const watch = (root: ShadowRoot) =>
        new MutationObserver(() => performance.mark('painted')).observe(root, {
          attributeFilter: ['painted'],
          subtree: true,
        });
      const { attachShadow } = Element.prototype;
      Element.prototype.attachShadow = function (options) {
        const root = attachShadow.call(this, options);
        watch(root);
        return root;
      };
    });
    await page.goto(site);
    await page.waitForTimeout(2000);
    await expect(page.locator('vt-canvas')).toHaveAttribute('painted');
    timesMs.push(await page.evaluate(() => performance.getEntriesByName('painted')[0]!.startTime));
    await page.context().close();
  }
  report('first tree, in a browser just started', timesMs[0]!, 1000);
  report(
    'first tree, slowest of four more visits with no cache',
    Math.max(...timesMs.slice(1)),
    1000,
  );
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
  report('frame while panning, 95th percentile', percentile(gapsMs, 0.95), FRAME_MS);
});

/** The work for each of 200 moves of whatever is at `from`: building, and then painting. */
async function timeDrag(app: Driver, from: [number, number]) {
  await app.page.mouse.move(...from);
  await app.page.mouse.down();
  const root = await app.root.elementHandle();
  const timesMs = await app.canvas.getByRole('application').evaluate(
    async (surface, { root, from: [x, y] }) => {
      const times = [];
      for (let step = 0; step < 200; step++) {
        await new Promise(requestAnimationFrame);
        // Pointer events come between frames.
        await new Promise((resolve) => setTimeout(resolve));
        const start = performance.now();
        const at = { clientX: x + 40 * Math.cos(step / 8), clientY: y + 40 * Math.sin(step / 8) };
        surface.dispatchEvent(new PointerEvent('pointermove', { pointerId: 1, ...at }));
        await new Promise((done) => root.addEventListener('voltree-result', done, { once: true }));
        await new Promise((resolve) => setTimeout(resolve));
        const builtMs = performance.now() - start;
        // The wait for the display's next frame is not work; the painting in that frame is.
        const frameStart = await new Promise<number>(requestAnimationFrame);
        times.push(builtMs + performance.now() - frameStart);
      }
      return times;
    },
    { root, from },
  );
  await app.page.mouse.up();
  await app.done();
  return timesMs;
}

function reportDrag(name: string, timesMs: number[]) {
  report(
    `${name}: rebuild and redraw after a move, 95th percentile`,
    percentile(timesMs, 0.95),
    FRAME_MS,
  );
  console.log(`  median: ${percentile(timesMs, 0.5).toFixed(1)} ms`);
}

test('dragging a sink among 200', async ({ app }) => {
  await app.button('Move sinks and regions').click();
  for (const algo of ['greedy-dme', 'slew-aware', 'best']) {
    await app.run({ input: { example: 'uniform', size: 200 }, algo });
    const { x_um, y_um } = (await app.result()).network.nodes.find(({ sink }) => sink)!;
    reportDrag(algo, await timeDrag(app, await app.pixel(x_um, y_um)));
  }
});

test('dragging a tapping point by hand', async ({ app }) => {
  for (const input of [
    { example: 'teaching', size: 12 },
    { example: 'uniform', size: 200 },
  ]) {
    await app.run({ input, algo: 'greedy-dme' });
    await app.button('Edit by hand').click();
    await expect(app.root.getByText('Every sink is joined')).toBeVisible();
    const { nodes, source } = (await app.result()).network;
    reportDrag(
      `by-hand on ${input.size} sinks`,
      await timeDrag(app, await app.pixel(nodes[source]!.x_um, nodes[source]!.y_um)),
    );
  }
});

test('playing the clock edge on 3,000 sinks', async ({ app, page }) => {
  for (const algo of ['slew-aware', 'greedy-dme']) {
    await app.run({ input: { example: 'uniform', size: 3000 }, algo });
    await app.pixel(0, 0);
    await app.button('Play the clock edge').click();
    const gapsMs = await page.evaluate(async () => {
      const times = [await new Promise<number>(requestAnimationFrame)];
      while (times.at(-1)! - times[0]! < 5900)
        times.push(await new Promise<number>(requestAnimationFrame));
      return times.slice(1).map((time, index) => time - times[index]!);
    });
    report(
      `${algo}: frame while the edge plays, 95th percentile`,
      percentile(gapsMs, 0.95),
      FRAME_MS,
    );
    console.log(
      `  ${((1000 * gapsMs.length) / gapsMs.reduce((sum, gap) => sum + gap)).toFixed(1)} frames a second`,
    );
    await app.button('Hide the clock edge').click();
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
