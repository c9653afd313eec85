/** Undo and redo. */

const MAX_STEPS = 200;
const MERGE_MS = 1000;

export interface SavedHistory<State> {
  past: State[];
  future: State[];
}

export class History<State> {
  private past: State[] = [];
  private future: State[] = [];
  private last?: { gesture: unknown; at: number };

  get canUndo() {
    return this.past.length > 0;
  }

  get canRedo() {
    return this.future.length > 0;
  }

  /** How long ago a drag last changed the state, if the last change was one. */
  get sinceDragMs(): number {
    const { last } = this;
    return typeof last?.gesture === 'object' ? performance.now() - last.at : Infinity;
  }

  get saved(): SavedHistory<State> {
    return { past: [...this.past], future: [...this.future] };
  }

  restore({ past, future }: SavedHistory<State>) {
    [this.past, this.future] = [past, future];
  }

  /**
   * Remembers the state being left. Changes with the same `gesture` undo as one: always if it
   * is an object, and if they follow each other closely if it is a name.
   */
  leave(state: State, gesture?: string | object) {
    const { last } = this;
    const at = performance.now();
    const merges =
      gesture !== undefined &&
      last?.gesture === gesture &&
      (typeof gesture === 'object' || at - last.at < MERGE_MS);
    if (!merges) this.past.push(state);
    if (this.past.length > MAX_STEPS) this.past.shift();
    this.future = [];
    this.last = { gesture, at };
  }

  undo(present: State) {
    return this.move(present, this.past, this.future);
  }

  redo(present: State) {
    return this.move(present, this.future, this.past);
  }

  private move(present: State, from: State[], to: State[]): State | undefined {
    if (from.length > 0) to.push(present);
    this.last = undefined;
    return from.pop();
  }
}
