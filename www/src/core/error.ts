import type { RunError } from './types';

/** What went wrong, where, and how to put it right. */
export class VoltreeError extends Error {
  override readonly name = 'VoltreeError';
  readonly problem: string;
  readonly cure: string;
  readonly file: string | null;
  readonly line: number | null;

  constructor({
    problem,
    cure,
    file = null,
    line = null,
  }: Pick<RunError, 'problem' | 'cure'> & Partial<RunError>) {
    const place = [file, line && `line ${line}`].filter(Boolean).join(', ');
    super(`${place && `${place}: `}${problem}. ${cure}`);
    this.problem = problem;
    this.cure = cure;
    this.file = file;
    this.line = line;
  }

  static from(thrown: unknown): VoltreeError {
    if (thrown instanceof VoltreeError) return thrown;
    if (isRunError(thrown)) return new VoltreeError(thrown);
    const problem = thrown instanceof Error ? thrown.message : String(thrown);
    return new VoltreeError({ problem: problem.replace(/\.$/, ''), cure: 'Try again.' });
  }
}

export function isRunError(thrown: unknown): thrown is RunError {
  return typeof thrown === 'object' && thrown !== null && 'problem' in thrown && 'cure' in thrown;
}

/** A call that a later one replaced. It is nobody's fault, and nothing reports it. */
export class Cancelled extends Error {
  override readonly name = 'AbortError';
}
