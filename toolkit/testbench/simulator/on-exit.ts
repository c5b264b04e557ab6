const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Runs `action` if the process exits before the returned function is called, and with `catchesSignals` if a signal
 * ends it. That is only for stretches with no user code, as a handler keeps Ctrl-C from ending a busy loop.
 */
export function onExit(action: () => void, catchesSignals = false): () => void {
  const signals = catchesSignals ? SIGNALS : [];
  // Many simulations at once are no leak, and should not be warned of as one.
  const allow = (change: number): void => {
    if (process.getMaxListeners() > 0) process.setMaxListeners(Math.max(1, process.getMaxListeners() + change));
  };
  const forget = (): void => {
    if (!process.listeners("exit").includes(action)) return;
    process.off("exit", action);
    for (const signal of signals) process.off(signal, onSignal);
    allow(-1);
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    action();
    forget();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  allow(1);
  process.on("exit", action);
  for (const signal of signals) process.on(signal, onSignal);
  return forget;
}
