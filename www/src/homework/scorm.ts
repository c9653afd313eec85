/** The course system that launched this page, through the SCORM 1.2 run-time API. */

interface Api {
  LMSInitialize(empty: ''): string;
  LMSFinish(empty: ''): string;
  LMSCommit(empty: ''): string;
  LMSGetValue(element: string): string;
  LMSSetValue(element: string, value: string): string;
}

/** All that a SCORM 1.2 system has to keep for a student between visits. */
export const MAX_SUSPEND_CHARACTERS = 4096;

/** Some systems answer with a boolean, where the standard asks for its name. */
const succeeded = (answer: unknown) => String(answer) === 'true';

export class CourseSystem {
  constructor(private readonly api: Api) {
    if (['', 'not attempted'].includes(this.get('cmi.core.lesson_status')))
      this.set({ 'cmi.core.lesson_status': 'incomplete' });
    // Only a visit that ends as suspended is resumed.
    this.set({ 'cmi.core.exit': 'suspend' });
    let finished = false;
    const finish = () => {
      if (!finished) api.LMSFinish('');
      finished = true;
    };
    addEventListener('pagehide', finish);
  }

  get student(): string {
    return this.get('cmi.core.student_id');
  }

  get suspended(): string {
    return this.get('cmi.suspend_data');
  }

  /** Returns whether the system took it. */
  suspend(data: string): boolean {
    return this.set({ 'cmi.suspend_data': data });
  }

  /** SCORM 1.2 takes scores from 0 to 100. Returns whether the system took it. */
  report(share: number): boolean {
    return this.set({
      'cmi.core.score.min': '0',
      'cmi.core.score.max': '100',
      'cmi.core.score.raw': String(Math.round(share * 1e4) / 100),
      'cmi.core.lesson_status': 'completed',
    });
  }

  private get(element: string): string {
    return String(this.api.LMSGetValue(element) ?? '');
  }

  private set(values: Record<string, string>): boolean {
    const answers = Object.entries(values).map(([key, value]) => this.api.LMSSetValue(key, value));
    return [...answers, this.api.LMSCommit('')].every(succeeded);
  }
}

/** The API is on a window above this one, or above the one that opened it. */
function findApi(start: Window | null): Api | undefined {
  for (let at = start; at; at = at.parent === at ? null : at.parent) {
    try {
      const { API } = at as Window & { API?: Api };
      if (API) return API;
    } catch {
      // A window of another origin cannot be asked, but one above it may be.
    }
  }
  return undefined;
}

/** Whether this page is the one in a SCORM package. */
export const isPackaged = () => 'scorm' in document.body.dataset;

let connected: CourseSystem | undefined;

export function courseSystem(): CourseSystem | undefined {
  if (connected || !isPackaged()) return connected;
  const api = findApi(window) ?? findApi(window.top?.opener as Window | null);
  if (api && succeeded(api.LMSInitialize(''))) connected = new CourseSystem(api);
  return connected;
}
