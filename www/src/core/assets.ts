/** The files that the page loads. In the one-script builds their URLs are `data:` URLs. */

import init from '../../generated/wasm/voltree';
import wholeUrl from '../../generated/wasm/voltree_bg.wasm?url';
import leanUrl from '../../generated/wasm/voltree_lean.wasm?url';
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

/** The lean core is the whole one without its heavy readers and the other workspaces' methods. */
export type Build = 'lean' | 'whole';

// A one-script build carries the whole core anyway.
const URLS = { lean: import.meta.env.MODE === 'production' ? leanUrl : wholeUrl, whole: wholeUrl };
const compiled = new Map<string, Promise<WebAssembly.Module>>();
let started: Promise<unknown> | undefined;

/** Compiled once, for every worker. */
export function compileCore(build: Build): Promise<WebAssembly.Module> {
  const url = URLS[build];
  const module = compiled.get(url) ?? compile(url);
  compiled.set(url, module);
  module.catch(() => compiled.delete(url));
  return module;
}

/** Starts the core in this thread, which reads the catalog and draws charts with it. */
export async function startCore() {
  const module = await compileCore('lean');
  await (started ??= init({ module_or_path: module }));
}

async function compile(url: string) {
  const response = await fetchOk(url, 'the Voltree core');
  // Streaming needs the right media type, which not every course server sends.
  const streams = response.headers.get('Content-Type') === 'application/wasm';
  return streams
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
