/** A student's work in the browser's own storage. Unlike other work, it is there when the link is followed again. */

export interface Kept {
  version: 1;
  student: string;
  /** The text of a submission file. */
  submission?: string;
  /** What the course system held when this was kept. If it holds something else, that is newer. */
  suspended?: string;
}

/** FNV-1a, as eight hexadecimal digits. Kept work is found by it, so it must never change. */
export function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

export function recall(key: string): Kept | undefined {
  try {
    const kept = JSON.parse(
      localStorage.getItem(`voltree-homework ${key}`) ?? 'null',
    ) as Kept | null;
    return kept?.version === 1 ? kept : undefined;
  } catch {
    return undefined;
  }
}

/** Returns whether it was kept: a sandboxed iframe has no storage, and any storage can be full. */
export function keep(key: string, kept: Omit<Kept, 'version'>): boolean {
  try {
    localStorage.setItem(`voltree-homework ${key}`, JSON.stringify({ version: 1, ...kept }));
    return true;
  } catch {
    return false;
  }
}
