import type { Session } from '../core/session';

/**
 * The core's messages name a parameter by its key, as the command line does. This gives the label
 * of its control instead. A key that is also a plain word is replaced only if it is `atFault`, or
 * is set off by backticks.
 */
export function withLabels(text: string, { method }: Session, atFault?: string | null): string {
  return text.replace(/"[^"]*"|`?\b([a-z][a-z0-9_]*)\b`?/g, (word, key?: string) => {
    const label = method?.params.find((param) => param.key === key)?.label;
    const isKey = key === atFault || word.includes('_') || word.startsWith('`');
    return label && isKey ? `“${label}”` : word;
  });
}
