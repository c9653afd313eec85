/** The playground as a whole page: it takes its options from the address, and keeps the work. */

import { warmUp } from './core/thread';
import { answerParent } from './shell/messages';
import { Playground } from './shell/playground';
import { keepWork, keptWork } from './shell/restore';

warmUp();

const options = new URLSearchParams(location.search);
const framed = window.parent !== window;
const playground = new Playground();

for (const name of [
  'embed',
  'hide',
  'lock',
  'theme',
  'src',
  'lesson',
  'study',
  'assignment',
  'view',
]) {
  const value = options.get(name);
  if (value !== null) playground.setAttribute(name, value);
}
playground.style.cssText = 'height: 100dvh; border: 0; border-radius: 0';
if (!framed) playground.style.setProperty('--vt-touch', 'none');
playground.ownsPage = true;
playground.toggleAttribute('fills-page');

// The one-file download carries its job on the body.
const link = location.hash.slice(1) || document.body.dataset.link;
if (link) playground.link = link;
addEventListener('hashchange', () => (playground.link = location.hash.slice(1)));

if (framed) answerParent(playground);
void keptWork().then((kept) => {
  playground.restored = kept;
  keepWork(playground);
  document.body.append(playground);
});
