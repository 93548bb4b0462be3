const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const hooks = new Set<(signal?: NodeJS.Signals) => void>();

function onExit(): void {
  for (const hook of hooks) hook();
}

function onSignal(signal: NodeJS.Signals): void {
  // Stands aside, since another listener may act only when it is alone.
  process.off(signal, onSignal);
  if (process.listenerCount(signal) === 0) {
    for (const hook of hooks) hook(signal);
    process.kill(process.pid, signal);
  } else {
    setImmediate(() => hooks.size > 0 && listen(signal));
  }
}
// Tells the Ctrl-C handling of the tsrdd package that this listener is not the program's.
Object.assign(onSignal, { [Symbol.for('tsrdd.cleanup')]: true });

function listen(signal: NodeJS.Signals): void {
  process.off(signal, onSignal).prependListener(signal, onSignal);
}

/**
 * Calls `hook` when the process exits, or dies of a signal that the program does not handle itself.
 * Returns a function that removes it.
 */
export function onProcessEnd(hook: (signal?: NodeJS.Signals) => void): () => void {
  if (hooks.size === 0) {
    process.on('exit', onExit);
    SIGNALS.forEach(listen);
  }
  hooks.add(hook);
  return () => {
    if (!hooks.delete(hook) || hooks.size > 0) return;
    process.off('exit', onExit);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
}
