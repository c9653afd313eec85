/** Numbers as an engineer reads them. */

/** About `digits` significant digits, never dropping a whole one, with thousands grouped. */
export function number(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return '–';
  if (Math.abs(value) < 5e-7) return '0';
  const wholeDigits = Math.floor(Math.log10(Math.abs(value))) + 1;
  const decimals = Math.min(Math.max(digits - wholeDigits, 0), 6);
  return formatter(decimals).format(value).replace('-', '−');
}

const formatters: Intl.NumberFormat[] = [];

function formatter(maximumFractionDigits: number) {
  return (formatters[maximumFractionDigits] ??= new Intl.NumberFormat('en-US', {
    maximumFractionDigits,
  }));
}

const LARGER: Record<string, string> = {
  µm: 'mm',
  mm: 'm',
  fF: 'pF',
  pF: 'nF',
  µW: 'mW',
  mW: 'W',
  ps: 'ns',
  ns: 'µs',
  fJ: 'pJ',
  MHz: 'GHz',
};

/** The value and its unit, moved up by thousands where that reads better. */
export function scaled(value: number, unit: string): [string, string] {
  const larger = LARGER[unit];
  return larger && Math.abs(value) >= 1000 ? scaled(value / 1000, larger) : [number(value), unit];
}

export function quantity(value: number, unit = ''): string {
  return scaled(value, unit).join('\u00a0').trim();
}

export function count(amount: number, noun: string): string {
  return `${number(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const UNITS: Record<string, string> = {
  um: 'µm',
  um2: 'µm²',
  ff: 'fF',
  uw: 'µW',
  ps: 'ps',
  ns: 'ns',
  v: 'V',
  mv: 'mV',
  fj: 'fJ',
  mhz: 'MHz',
  pct: '%',
};

const NAMES: Record<string, string> = {
  cap: 'Capacitance',
  clr: 'Latency range',
  tts: 'Time-to-switch',
  'clock to q': 'Clock-to-Q',
  'max slew': 'Worst slew',
  static: 'Static power',
};

/** The label and unit that a key such as `max_slew_ps` spells. */
export function describeKey(key: string): { label: string; unit: string } {
  const words = key.split('_');
  const unit = words.length > 1 ? (UNITS[words.at(-1) ?? ''] ?? '') : '';
  const stem = (unit ? words.slice(0, -1) : words).join(' ');
  return { label: NAMES[stem] ?? sentence(stem.replace(' 2sigma', ' at μ + 2σ')), unit };
}

export function messageOf(error: unknown): string {
  return sentence(error instanceof Error ? error.message : String(error));
}

export function keyWithUnit(key: string): string {
  const { label, unit } = describeKey(key);
  return unit ? `${label} (${unit})` : label;
}
