/** Marks a class's submissions over the pool of workers. The core does the marking. */

import type { Gradebook } from '../../generated/types/Gradebook';
import type { SubmissionMark } from '../../generated/types/SubmissionMark';
import type { SubmissionEntry } from '../../generated/types/SubmissionEntry';
import { Cancelled, VoltreeError } from '../core/error';
import { pool } from '../core/thread';
import type { Opened } from './files';

/** One more byte than the core takes, so that it is the core that refuses a larger file. */
const MAX_BYTES_READ = 2 ** 28 + 1;

export interface Handed {
  path: string;
  file: Blob;
}

export interface Marked {
  opened: Opened;
  /** In the order of the gradebook's rows. */
  entries: SubmissionEntry[];
  gradebook: Gradebook;
  csv: string;
}

const byPath = (a: Handed, b: Handed) => (a.path < b.path ? -1 : Number(a.path > b.path));

export function picked(files: File[]): Handed[] {
  const handed = files.map((file) => ({ path: file.webkitRelativePath || file.name, file }));
  return files[0]?.webkitRelativePath ? handed.sort(byPath) : handed;
}

/** The files of a drop, with all that lies in its folders. It must be called during the event. */
export async function dropped({ items, files }: DataTransfer): Promise<Handed[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some((entry) => entry.isDirectory)) return picked([...files]);
  return (await Promise.all(entries.map(filesIn))).flat().sort(byPath);
}

async function filesIn(entry: FileSystemEntry): Promise<Handed[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((take, fail) =>
      (entry as FileSystemFileEntry).file(take, fail),
    );
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const [reader, found] = [(entry as FileSystemDirectoryEntry).createReader(), [] as Handed[]];
  // A reader gives a folder a hundred entries at a time.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((take, fail) =>
      reader.readEntries(take, fail),
    );
    if (batch.length === 0) return found;
    found.push(...(await Promise.all(batch.map(filesIn))).flat());
  }
}

/** Why one file failed. Only a cancelled run stops the others. */
function reasonOf(error: unknown): string {
  if (error instanceof Cancelled) throw error;
  return `${VoltreeError.from(error).problem}.`;
}

async function entriesIn({ path, file }: Handed, signal: AbortSignal): Promise<SubmissionEntry[]> {
  try {
    const bytes = new Uint8Array(await file.slice(0, MAX_BYTES_READ).arrayBuffer());
    return await pool.call('submissionsIn', { path, bytes }, signal);
  } catch (error) {
    return [{ source: path, text: '', problem: reasonOf(error) }];
  }
}

export async function markAll(
  opened: Opened,
  files: Handed[],
  signal: AbortSignal,
  progress: (fraction: number) => void,
): Promise<Marked> {
  const assignment = opened.fragment;
  await pool.call('verifyAssignment', assignment, signal);
  const entries: SubmissionEntry[] = [];
  // One file at a time, so that a folder of large ones is never in memory at once.
  for (const file of files) entries.push(...(await entriesIn(file, signal)));
  let done = 0;
  const mark = async (entry: SubmissionEntry): Promise<SubmissionMark> => {
    const call = (part = {}) => pool.call('mark', { assignment, ...entry, ...part }, signal);
    // If a worker dies on an entry, the entry still gets its row.
    const found = await call().catch((error: unknown) =>
      call({ text: '', problem: reasonOf(error) }),
    );
    progress(++done / entries.length);
    return found;
  };
  const marks = await Promise.all(entries.map(mark));
  return { opened, entries, ...(await pool.call('gradebook', { assignment, marks }, signal)) };
}
