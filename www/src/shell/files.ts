/** Reading the user's files. The core tells them apart by content. */

import { fetchOk } from '../core/assets';
import { VoltreeError } from '../core/error';
import { urgent } from '../core/thread';
import type { FileKind, JobFile } from '../core/types';

const MAX_FILE_MB = 256;

export interface Decoded {
  file: JobFile;
  kind: FileKind;
}

export async function decode(file: File): Promise<Decoded> {
  const { name, size } = file;
  if (size > MAX_FILE_MB * 2 ** 20) {
    throw new VoltreeError({
      file: name,
      problem: `the page takes files of up to ${MAX_FILE_MB} MB`,
      cure: 'Use the command line for this one.',
    });
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const { text, kind } = await urgent.call('decode', { name, bytes });
  return { file: { name, text }, kind };
}

export async function download(address: string): Promise<File> {
  const url = new URL(address, document.baseURI);
  const cure =
    'Check the address. A file on another site needs an Access-Control-Allow-Origin header.';
  const response = await fetchOk(url, url.href, cure);
  return new File([await response.blob()], url.pathname.split('/').at(-1) || 'download');
}
