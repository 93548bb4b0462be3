import { TsrddError, type Context } from '@tsrdd/api';

/** Marks the signal listeners of tsrdd's packages, to tell them from the program's. */
const CLEANUP = Symbol.for('tsrdd.cleanup');
const INTERRUPTED = 130;
/** How long cleaning up may take before the process ends regardless. */
const PATIENCE = 10_000;

const open = new Set<Context>();
let runningJobs = 0;
let stopping = false;

/** Dies of the signal, so that a shell script that ran this program stops too. */
function end(): void {
  process.removeAllListeners('SIGINT');
  process.once('exit', () => process.kill(process.pid, 'SIGINT'));
  process.exit(INTERRUPTED);
}

/** The actions that stopping rejects must not end the process before it has cleaned up. */
function ignoreCancellation(error: unknown): void {
  if (error instanceof TsrddError && ['CANCELLED', 'CONTEXT_STOPPED'].includes(error.code)) return;
  console.error(error);
}

function onInterrupt(): void {
  if (stopping) return end();
  if (process.listeners('SIGINT').some((listener) => !(CLEANUP in listener))) {
    // The program decides. Stand aside, since some listeners act only when they are alone.
    process.off('SIGINT', onInterrupt);
    return;
  }
  stopping = true;
  process.on('uncaughtException', ignoreCancellation);
  setTimeout(end, PATIENCE);
  void Promise.allSettled([...open].map((sc) => sc.stop())).then(() => setImmediate(end));
}
Object.assign(onInterrupt, { [CLEANUP]: true });

/** While a job runs, Ctrl-C stops every context, which cancels and cleans up, and then ends the process. */
export function stopOnInterrupt(sc: Context): void {
  open.add(sc);
  sc.on('stop', () => open.delete(sc));
  sc.on('jobStart', () => {
    if (runningJobs++ === 0 && !stopping) process.prependListener('SIGINT', onInterrupt);
  });
  sc.on('jobEnd', () => {
    if (--runningJobs === 0 && !stopping) process.off('SIGINT', onInterrupt);
  });
}
