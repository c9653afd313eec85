import type { RunError } from './types';

/** What went wrong, where, and how to put it right. */
export class VoltreeError extends Error {
  override readonly name = 'VoltreeError';
  readonly problem: string;
  readonly cure: string;
  readonly file: string | null;
  readonly line: number | null;
  /** The key of the parameter at fault. */
  readonly param: string | null;

  constructor({
    problem,
    cure,
    file = null,
    line = null,
    param = null,
  }: Pick<RunError, 'problem' | 'cure'> & Partial<RunError>) {
    const place = [file, line && `line ${line}`].filter(Boolean).join(', ');
    super(`${place && `${place}: `}${problem}. ${cure}`);
    this.problem = problem;
    this.cure = cure;
    this.file = file;
    this.line = line;
    this.param = param;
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

/** A call that a later one replaced. It is not a failure, so it is never shown. */
export class Cancelled extends Error {
  override readonly name = 'AbortError';
}
