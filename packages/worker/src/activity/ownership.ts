// Tells whose code started a promise, a timer or a request, on a thread that tasks may share with a program.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import v8 from 'node:v8';

/** Hears of what the code that runs as it starts, directly or from any callback of that. */
export interface Owner {
  /** Its promises that have not settled. */
  pending: number;
  started(id: number, type: string, resource: object): void;
  /** Nothing has handled this rejection. */
  rejected(promise: object, reason: unknown): void;
  /** Something has, after all. */
  handled(promise: object): void;
}

const OWNER = Symbol('tsrdd.owner');
const PENDING = Symbol('tsrdd.pending');

interface Marked {
  [OWNER]?: Owner;
  [PENDING]?: boolean;
}

/** By the id of a resource, what to do when it calls back. */
export const onCallback = new Map<number, () => void>();

/** Bun and Deno have none. */
const promiseHooks = (process.versions.bun ?? process.versions.deno) ? undefined : v8.promiseHooks;

/** Bun's gives `process.stdin`, whose opening would call our hook again. */
const currentResource = process.versions.bun ? (): undefined => undefined : executionAsyncResource;

const NOBODY = {} as Owner;

let entered: Owner | undefined;
let watchers = 0;
let stopCounting: Function | undefined;
let isIntercepting = false;

export function ownerOf(resource: unknown): Owner | undefined {
  return (resource as Marked | undefined)?.[OWNER];
}

export function currentOwner(): Owner | undefined {
  return entered === NOBODY ? undefined : (entered ?? ownerOf(currentResource()));
}

export function runAs<T>(owner: Owner | undefined, work: () => T): T {
  const outer = entered;
  entered = owner;
  try {
    return work();
  } finally {
    entered = outer;
  }
}

/** What `work` starts is the engine's, and no task's. */
export function unowned<T>(work: () => T): T {
  return runAs(NOBODY, work);
}

const hook = createHook({
  init(id, type, _trigger, resource: Marked) {
    const owner = currentOwner();
    if (owner === undefined) return;
    resource[OWNER] = owner;
    if (type === 'PROMISE' && promiseHooks) {
      resource[PENDING] = true;
      owner.pending++;
    }
    owner.started(id, type, resource);
  },
  before: (id) => onCallback.get(id)?.(),
});

function onSettled(promise: Marked): void {
  if (!promise[PENDING]) return;
  promise[PENDING] = false;
  promise[OWNER]!.pending--;
}

/** Ownership passes on only while something watches, since that slows every promise. Returns the way to stop. */
export function watchOwners(): () => void {
  if (watchers++ === 0) {
    interceptRejections();
    hook.enable();
    stopCounting = promiseHooks?.onSettled(onSettled as (promise: object) => void);
  }
  return () => {
    if (--watchers > 0) return;
    hook.disable();
    stopCounting?.();
  };
}

/** Calls `enter` before each callback of `owner`'s, and what that returns after it. Returns the way to stop. */
export function aroundCallbacks(owner: Owner, enter: () => () => void): () => void {
  const exits: ((() => void) | undefined)[] = [];
  const callbacks = createHook({
    before: () => void exits.push(ownerOf(currentResource()) === owner ? enter() : undefined),
    after: () => exits.pop()?.(),
  }).enable();
  return () => void callbacks.disable();
}

/** A listener would not do: it would silence the program's own rejections, and its listeners would hear ours. */
function interceptRejections(): void {
  if (isIntercepting) return;
  isIntercepting = true;
  const emit = process.emit.bind(process) as (event: string | symbol, ...details: unknown[]) => boolean;
  process.emit = ((event: string | symbol, ...details: unknown[]): boolean => {
    const promise =
      event === 'unhandledRejection' ? details[1] : event === 'rejectionHandled' ? details[0] : undefined;
    const owner = ownerOf(promise);
    if (owner === undefined) return emit(event, ...details);
    if (event === 'unhandledRejection') owner.rejected(promise as object, details[0]);
    else owner.handled(promise as object);
    return true;
  }) as typeof process.emit;
}
