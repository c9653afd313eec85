/** The element's API for the page that holds our iframe, and for no other window. */

import { VoltreeError } from '../core/error';
import type { Playground } from './playground';

const METHODS = ['run', 'set', 'shareLink', 'exportAs'] as const;

const COMFORTABLE_HEIGHT_PX = 640;
/** In a narrow frame, a lesson stands above the picture. */
const STACKED_HEIGHT_PX = 800;

interface Call {
  voltree: (typeof METHODS)[number];
  id?: unknown;
  args?: unknown[];
}

function isCall(data: unknown): data is Call {
  return typeof data === 'object' && data !== null && 'voltree' in data;
}

function plain(thrown: unknown) {
  const { message, problem, cure, file, line } = VoltreeError.from(thrown);
  return { message, problem, cure, file, line };
}

export function answerParent(playground: Playground) {
  // A student's results go to the parent only once it has asked for something.
  let listener: string | undefined;
  const post = (message: object) => listener && parent.postMessage(message, listener);

  async function answer({ voltree: name, id, args = [] }: Call) {
    try {
      if (!METHODS.includes(name))
        throw new VoltreeError({
          problem: `there is no method ${name}`,
          cure: `Choose from ${METHODS.join(', ')}.`,
        });
      const method = playground[name] as (...args: unknown[]) => Promise<unknown>;
      post({ voltree: 'reply', id, value: await method.apply(playground, args) });
    } catch (error) {
      post({ voltree: 'reply', id, error: plain(error) });
    }
  }

  addEventListener('message', ({ source, origin, data }: MessageEvent<unknown>) => {
    if (source !== parent || !isCall(data)) return;
    listener = origin === 'null' ? '*' : origin;
    void answer(data);
  });
  playground.addEventListener(
    'voltree-result',
    () => listener && post({ voltree: 'result', result: playground.result }),
  );
  playground.addEventListener('voltree-error', () =>
    post({ voltree: 'error', error: plain(playground.error) }),
  );
  parent.postMessage({ voltree: 'ready' }, '*');
  askForHeight();
}

/** Course systems such as Canvas make an iframe taller on this message. Other hosts ignore it. */
function askForHeight() {
  const height = innerWidth < 640 ? STACKED_HEIGHT_PX : COMFORTABLE_HEIGHT_PX;
  if (innerHeight < height) parent.postMessage({ subject: 'lti.frameResize', height }, '*');
}
