/** The files that the page loads. In the one-script builds their URLs are `data:` URLs. */

import init from '../../generated/wasm/voltree';
import wasmUrl from '../../generated/wasm/voltree_bg.wasm?url';
import { VoltreeError } from './error';

export async function fetchOk(
  url: string | URL,
  what: string,
  cure = 'Check the connection and try again.',
): Promise<Response> {
  const response = await fetch(url).catch(() => undefined);
  if (response?.ok) return response;
  const status = response ? ` (status ${response.status})` : '';
  throw new VoltreeError({ problem: `${what} could not be loaded${status}`, cure });
}

/** The folder that the site is served from, or the one-file download itself. */
export function siteUrl(): URL {
  const here = import.meta.url;
  return import.meta.env.MODE === 'single'
    ? new URL(here.replace(/[?#].*/, ''))
    : new URL('.', here);
}

let core: Promise<WebAssembly.Module> | undefined;

/** Compiles the core once for this thread, which draws charts with it, and for every worker. */
export function startCore(): Promise<WebAssembly.Module> {
  core ??= compile().catch((error: unknown) => {
    core = undefined;
    throw error;
  });
  return core;
}

async function compile() {
  const response = await fetchOk(wasmUrl, 'the Voltree core');
  // Streaming needs the right media type, which not every course server sends.
  const streams = response.headers.get('Content-Type') === 'application/wasm';
  const module = await (streams
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer()));
  await init({ module_or_path: module });
  return module;
}
