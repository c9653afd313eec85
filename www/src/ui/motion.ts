const preference = matchMedia('(prefers-reduced-motion: reduce)');

/** Whether the user has asked their system for less animation. */
export function prefersStillness(): boolean {
  return preference.matches;
}

/** Calls `frame` with a share that rises to 1 over `durationMs`. Returns a function that stops it. */
export function animate(durationMs: number, frame: (share: number) => void): () => void {
  let start: number | undefined;
  const tick = (now: number) => {
    const share = Math.min((now - (start ??= now)) / Math.max(durationMs, 1), 1);
    if (share < 1) request = requestAnimationFrame(tick);
    frame(share);
  };
  let request = requestAnimationFrame(tick);
  return () => cancelAnimationFrame(request);
}
