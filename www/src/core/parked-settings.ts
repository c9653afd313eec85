/** The settings that the present method has no use for, kept until the user comes back to one that has. */

import { BY_HAND } from './job';
import type { Job, Method, ParamValue } from './types';

interface Setting {
  key: string;
  value: ParamValue;
  /** The method under which it last held. */
  under: Method;
}

export class ParkedSettings {
  private parked: Setting[] = [];
  private input?: Job['input'];

  /** `job` under the method `to`, with the settings that apply there. */
  changeMethod(job: Job, from: Method, to: Method): Job {
    // A paper's own device model comes and goes with its methods, unless the user chose another.
    const follows = job.tech === (from.paper_tech ?? undefined);
    const tech = follows ? (to.paper_tech ?? undefined) : job.tech;
    const applies = ({ key, under }: Setting) => {
      if (!to.params.some((param) => param.key === key)) return false;
      // Trees of wire are exact under the Elmore model alone, so they start with it.
      if (key === 'timing') return suitsTransient(to) || !suitsTransient(under);
      // One technology's supply means nothing in another.
      return (
        key !== 'clock_vdd' ||
        !follows ||
        (to.paper_tech ?? to.tech) === (under.paper_tech ?? under.tech)
      );
    };
    const present = Object.entries(job.set).map(([key, value]) => ({ key, value, under: from }));
    const all = [...(job.input === this.input ? this.parked : []), ...present];
    this.parked = all.filter((setting) => !applies(setting));
    this.input = job.input;
    // Of two values for one key, the present one comes last and wins.
    const set = Object.fromEntries(all.filter(applies).map(({ key, value }) => [key, value]));
    return { ...job, algo: to.name, set, tech };
  }
}

/** Whether a method is worth a transient simulation. A tree by hand starts as wires alone. */
function suitsTransient({ buffered, name }: Method): boolean {
  return buffered && name !== BY_HAND;
}
