/**
 * Wraps `work` so that it never overlaps itself. Calls made while it runs are merged into one more turn.
 * The promise of each call resolves when no turn is left, and never rejects.
 */
export function serially(work: () => Promise<void>, onError: (error: unknown) => void): () => Promise<void> {
  let running: Promise<void> | undefined;
  let wanted = false;
  async function turns(): Promise<void> {
    while (wanted) {
      wanted = false;
      await work().catch(onError);
    }
    running = undefined;
  }
  return () => {
    wanted = true;
    return (running ??= turns());
  };
}
