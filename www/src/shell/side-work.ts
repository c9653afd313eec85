import type { ReactiveControllerHost } from 'lit';
import { Cancelled, VoltreeError } from '../core/error';

/** Work beside the main run, such as a baseline or a sweep. Starting anew cancels the last. */
export class SideWork<Value> {
  value?: Value;
  error?: VoltreeError;
  busy = false;
  private controller?: AbortController;

  constructor(private readonly host: ReactiveControllerHost) {
    host.addController({ hostDisconnected: () => this.stop() });
  }

  /** `work` may `show` partial values. A delay keeps it out of the way of a drag. */
  start(work: (signal: AbortSignal, show: (value: Value) => void) => Promise<Value>, delayMs = 0) {
    this.stop();
    const { signal } = (this.controller = new AbortController());
    const update = (change: { value?: Value; error?: VoltreeError; busy?: boolean }) => {
      if (signal.aborted) return;
      Object.assign(this, change);
      this.host.requestUpdate();
    };
    update({ busy: true, error: undefined });
    setTimeout(() => {
      if (signal.aborted) return;
      work(signal, (value) => update({ value })).then(
        (value) => update({ value, busy: false }),
        (error: unknown) => {
          if (!(error instanceof Cancelled))
            update({ error: VoltreeError.from(error), busy: false });
          if (this.controller?.signal === signal) this.stop();
        },
      );
    }, delayMs);
  }

  stop() {
    this.controller?.abort();
    this.busy = false;
    this.host.requestUpdate();
  }

  clear() {
    this.stop();
    this.value = this.error = undefined;
  }
}
