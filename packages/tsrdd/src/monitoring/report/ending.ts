import type { Context } from '@tsrdd/api';
import { onProcessEnd } from '@tsrdd/backend-kit/storage';
import type { RunState } from '../page/run.js';

/**
 * Calls `listener` once: when the context stops, or the process ends without that. It must do its work at once.
 * Without `hearsSignals`, a signal ends the process unheard.
 */
export function onEnding(sc: Context, hearsSignals: boolean, listener: (state: RunState) => void): void {
  let uncaught: [unknown] | undefined;
  const noteUncaught = (error: unknown): void => void (uncaught = [error]);
  const exit = (code: number): void =>
    end({ kind: 'exited', code, uncaught: code === 0 ? undefined : uncaught });
  const stopListening = [
    sc.on('stop', () => end({ kind: 'stopped' })),
    () => process.off('exit', exit).off('uncaughtExceptionMonitor', noteUncaught),
    ...(hearsSignals ? [onProcessEnd((signal) => signal && end({ kind: 'killed', signal }))] : []),
  ];
  process.on('exit', exit).on('uncaughtExceptionMonitor', noteUncaught);

  function end(state: RunState): void {
    // First, since a signal that has no listener ends the process at once.
    listener(state);
    for (const stop of stopListening) stop();
  }
}
