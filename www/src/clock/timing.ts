import type { ClockResult } from '../core/types';

export function timingLabel(result: ClockResult): string {
  return 'timing' in result && result.timing === 'transient' ? 'Transient' : 'Quick estimate';
}
