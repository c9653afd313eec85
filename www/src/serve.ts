#!/usr/bin/env node
/** The `voltree-serve` command: serves the built page on this machine only. */

import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import sirv from 'sirv';

const USAGE = 'usage: voltree-serve [--port N]';
const DEFAULT_PORT = 8080;

function fail(message: string): never {
  console.error(message);
  process.exit(2);
}

function wantedPort(): number | undefined {
  try {
    const { port } = parseArgs({ options: { port: { type: 'string' } } }).values;
    if (port === undefined) return undefined;
    return /^\d+$/.test(port) && Number(port) < 65536 ? Number(port) : fail(USAGE);
  } catch {
    return fail(USAGE);
  }
}

const port = wantedPort();
const site = sirv(resolve(import.meta.dirname, '../dist'), {
  dev: true,
  etag: true,
  // Script tags on other origins and sandboxed iframes fetch with CORS.
  setHeaders: (response) => response.setHeader('Access-Control-Allow-Origin', '*'),
});
const server = createServer(site);
server.on('listening', () => {
  console.log(`Voltree is at http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});
server.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EADDRINUSE' && port === undefined) server.listen(0, '127.0.0.1');
  else fail(`${error.message}. Choose another port with --port.`);
});
server.listen(port ?? DEFAULT_PORT, '127.0.0.1');
