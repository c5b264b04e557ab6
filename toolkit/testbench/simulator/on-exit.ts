/** Runs `action` if the process exits before the returned function is called. */
export function onExit(action: () => void): () => void {
  // Many simulations at once are no leak, and should not be warned of as one.
  const allow = (change: number): void => {
    if (process.getMaxListeners() > 0) process.setMaxListeners(Math.max(1, process.getMaxListeners() + change));
  };
  allow(1);
  process.on("exit", action);
  return () => {
    process.off("exit", action);
    allow(-1);
  };
}
