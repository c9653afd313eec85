/** Prints a time beside its target. */
export function report(name: string, ms: number, targetMs: number) {
  console.log(
    `${name}: ${ms.toFixed(1)} ms, target ${targetMs} ms, ${ms <= targetMs ? 'met' : 'MISSED'}`,
  );
}
