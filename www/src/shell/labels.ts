import type { Session } from '../core/session';

/**
 * The core's messages name a parameter by its key, as the command line does. This gives the label
 * of its control instead. A key that is also a plain word is replaced only if it is `atFault`, or
 * is set off by backticks.
 */
export function withLabels(text: string, { method }: Session, atFault?: string | null): string {
  // A key in brackets follows its control's own name, and would only repeat it.
  const isParam = (key: string) => method?.params.some((param) => param.key === key);
  const plain = text.replace(/ \((\w+_\w+)\)/g, (aside, key: string) =>
    isParam(key) ? '' : aside,
  );
  return plain.replace(/"[^"]*"|`?\b([a-z][a-z0-9_]*)\b`?/g, (word, key?: string) => {
    const label = method?.params.find((param) => param.key === key)?.label;
    const isKey = key === atFault || word.includes('_') || word.startsWith('`');
    return label && isKey ? `“${label}”` : word;
  });
}
