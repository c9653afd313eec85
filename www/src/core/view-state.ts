/** What a playground shows and allows. None of it changes a result. */

export class ViewState {
  /** The controls that an embed hides or locks, by name. */
  hidden: ReadonlySet<string> = new Set();
  locked: ReadonlySet<string> = new Set();
  /** The workspace's open view. Without one, it shows its first. */
  name?: string;
  /** The name or address of the open lesson. */
  lesson?: string;
  /** After several files were opened at once: what became of each. */
  fileAccount: readonly string[] = [];

  constructor(private readonly changed: () => void) {}

  update(change: Partial<Omit<ViewState, 'update' | 'allows'>>) {
    Object.assign(this, change);
    this.changed();
  }

  /** Whether the user may change the control or parameter of this name. */
  allows(name: string): boolean {
    return !this.hidden.has(name) && !this.locked.has(name);
  }
}
