/** The script that defines `<voltree-playground>`. */

export { Playground as VoltreePlayground } from './shell/playground';
export { VoltreeError } from './core/error';
export type { Job, JobDraft, Outcome } from './core/types';
