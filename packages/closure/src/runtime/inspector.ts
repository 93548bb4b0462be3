// Reads what JavaScript hides, through an in-process inspector session. It opens no port and answers at once.
import type { Debugger, Runtime, Session } from 'node:inspector';
import { getOrInsert } from '../collections.js';
import { load } from '../wire.js';
import type { Binding } from '../with-env.js';
import { vm } from './node.js';
import { toPath } from './paths.js';
import { sandbox } from './sandbox.js';

/** A copy of one scope's variables. Reading one that is not yet initialised may throw. */
export interface ScopeView {
  readonly description: string;
  readonly object: Record<string, unknown>;
}

/** A variable's value, or undefined if it is not initialised. */
export function peek(scope: ScopeView, name: string): unknown {
  try {
    return scope.object[name];
  } catch {
    return undefined;
  }
}

/** Unlike the scopes that all scripts share. */
export function isOwnScope({ description }: ScopeView): boolean {
  return description !== 'Script' && description !== 'Global';
}

export function valuesIn(scope: ScopeView): unknown[] {
  return Object.keys(scope.object).map((name) => peek(scope, name));
}

export function scopeWith(scopes: readonly ScopeView[], name: string): ScopeView | undefined {
  return scopes.find(({ object }) => Object.hasOwn(object, name));
}

export interface ScriptLocation {
  readonly scriptId: string;
  readonly lineNumber: number;
  readonly columnNumber: number;
}

export interface Internals {
  /** Innermost first. The last is the global scope. */
  readonly scopes: readonly ScopeView[];
  readonly location: ScriptLocation | undefined;
}

export interface Script {
  readonly url: string;
  /** The path, for a `file:` URL, and otherwise the same. */
  readonly file: string;
  readonly sourceMapURL?: string;
  readonly isModule?: boolean;
}

/** A call in progress. */
export interface CallFrame {
  readonly receiver: unknown;
  /** Of the function that is running. */
  readonly location: ScriptLocation | undefined;
}

type Remote = Runtime.RemoteObject;

interface Properties extends Runtime.GetPropertiesReturnType {
  readonly privateProperties?: { name: string; value?: Remote }[];
}

const GROUP = 'tsrdd';
/** Holds a value for the length of one evaluation. */
const GLOBAL = '__tsrddValue';
/** Milliseconds after which a call is taken to be endless. */
const TIMEOUT = 1000;
const scripts = new Map<string, Script>();
let shared: Inspector | null | undefined;

/** Undefined where Node has no inspector, or denies it. */
export function inspector(): Inspector | undefined {
  if (shared === undefined) {
    try {
      shared = new Inspector();
    } catch {
      shared = null;
    }
  }
  return shared ?? undefined;
}

/** The scripts that the inspector has come across, in the order that they were loaded. */
export function loadedScripts(): Script[] {
  return [...scripts].sort(([a], [b]) => Number(a) - Number(b)).map(([, script]) => script);
}

let keepers = 0;
let turnOff: (() => void) | undefined;

/** If `action` turns the debugger on, which is slow, it stays on until `action` ends. */
export function keepingDebugger<T>(action: () => T): T {
  keepers++;
  try {
    return action();
  } finally {
    if (--keepers === 0) {
      turnOff?.();
      turnOff = undefined;
    }
  }
}

export class Inspector {
  readonly #session: Session;
  /** Values cross between the program and the protocol through this object. */
  readonly #box: { value?: unknown } = {};
  readonly #boxId: string;
  #isListed = false;
  readonly #locations = new WeakMap<Function, ScriptLocation | undefined>();

  constructor() {
    this.#session = new (load('node:inspector') as typeof import('node:inspector')).Session();
    this.#session.connect();
    this.#boxId = this.#evaluate(this.#box, GLOBAL).result.objectId!;
    this.#session.on('Debugger.scriptParsed', ({ params: { scriptId, url, sourceMapURL, isModule } }) => {
      if (url) getOrInsert(scripts, scriptId, () => ({ url, file: toPath(url), sourceMapURL, isModule }));
    });
  }

  /** Slow for a function with many properties, since the protocol describes each. */
  internals(fn: Function): Internals {
    return this.#withProperties(fn, (properties) => {
      const scopes = internal(properties, '[[Scopes]]');
      this.#locations.set(fn, internal(properties, '[[FunctionLocation]]')?.value);
      return {
        scopes: scopes ? Array.from(this.#pull([scopes])[0] as ArrayLike<ScopeView>) : [],
        location: this.#locations.get(fn),
      };
    });
  }

  locationOf(fn: Function): ScriptLocation | undefined {
    return this.#locations.get(fn) ?? this.internals(fn).location;
  }

  /** Undefined unless `fn` was made by `bind`. */
  binding(fn: Function): Binding | undefined {
    return this.#withProperties(fn, (properties) => {
      const parts = ['[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]'].map((name) =>
        internal(properties, name),
      );
      if (!parts[0]) return undefined;
      const [target, receiver, args] = this.#pull(parts as Remote[]);
      return { target: target as Function, receiver, args: Array.from(args as ArrayLike<unknown>) };
    });
  }

  /** Names and values, in the order that they were defined. */
  privateFields(object: object): [name: string, value: unknown][] {
    return this.#withProperties(object, ({ privateProperties = [] }) => {
      const fields = privateProperties.filter(({ value }) => value);
      const values = this.#pull(fields.map(({ value }) => value!));
      return fields.map(({ name }, i) => [name, values[i]]);
    });
  }

  /** Slow when the script is new, since the debugger then goes through every script. */
  script(id: string): Script {
    if (!scripts.has(id)) this.findScripts();
    return getOrInsert(scripts, id, () => ({ url: '', file: '' }));
  }

  /** Brings `loadedScripts` up to date. */
  findScripts(): void {
    this.#debugging(() => undefined);
    this.#isListed = true;
    setImmediate(() => (this.#isListed = false)).unref();
  }

  /** As `findScripts`, for ES modules, which take a turn of the event loop to load. */
  findModules(): void {
    if (!this.#isListed) this.findScripts();
  }

  scriptSource(scriptId: string): string {
    return this.#debugging(() =>
      this.#post<{ scriptSource: string }>('Debugger.getScriptSource', { scriptId }),
    ).scriptSource;
  }

  /** The calls that led here, innermost first. */
  frames(): CallFrame[] {
    const frameOf = (call: Debugger.CallFrame): CallFrame => ({
      receiver: this.#valueOf(call.this),
      location: call.functionLocation as ScriptLocation | undefined,
    });
    return (
      this.#whenPaused(
        (calls) => calls.map(frameOf),
        () => vm.runInThisContext('debugger'),
      ) ?? []
    );
  }

  /** Whether calling `fn` with no arguments ends, and changes nothing. V8 stops it before its first side effect. */
  isHarmless(fn: Function): boolean {
    const options = { throwOnSideEffect: true, timeout: TIMEOUT, silent: true };
    try {
      return !this.#evaluate(fn, `try{${GLOBAL}()}catch{};0`, options).exceptionDetails;
    } catch {
      // It ran out of time.
      return false;
    }
  }

  /** The `this` of an arrow function. It is called, and must be harmless. */
  receiverOf(fn: Function): unknown {
    return this.#whenEntered(fn, ([call]) => this.#valueOf(call.this));
  }

  /** The number by which heap snapshots know `object`. */
  idInHeap(object: object): number {
    const ask = (): { heapSnapshotObjectId: string } =>
      this.#post('HeapProfiler.getHeapObjectId', { objectId: this.#remote(object).objectId });
    return Number(this.#releasing(ask).heapSnapshotObjectId);
  }

  /** Undefined for a primitive. */
  objectInHeap(id: number): unknown {
    try {
      return this.#releasing(() =>
        this.#valueOf(this.#result('HeapProfiler.getObjectByHeapObjectId', { objectId: String(id) })),
      );
    } catch {
      return undefined;
    }
  }

  /** Every object in the heap that inherits from `prototype`. This collects garbage first, so it is slow. */
  instancesOf(prototype: object): object[] {
    return this.#releasing(() => {
      const query = { prototypeObjectId: this.#remoteInRealm(prototype).objectId, objectGroup: GROUP };
      return this.#valueOf(
        this.#post<{ objects: Remote }>('Runtime.queryObjects', query).objects,
      ) as object[];
    });
  }

  /**
   * Assigns to a variable in the `depth`th scope of `fn`. Only a paused call gives that access, so `fn` is
   * called, and must be harmless. Returns the value that it had.
   */
  assign(fn: Function, depth: number, variableName: string, value: unknown): unknown {
    const { scopes } = this.internals(fn);
    const before = peek(scopes[depth], variableName);
    const set = ([{ scopeChain, callFrameId }]: readonly Debugger.CallFrame[]): void =>
      this.#post('Debugger.setVariableValue', {
        callFrameId,
        scopeNumber: scopeChain.length - scopes.length + depth,
        variableName,
        newValue: argumentOf(this.#remote(value)),
      });
    this.#whenEntered(fn, set);
    if (!Object.is(peek(this.internals(fn).scopes[depth], variableName), value))
      throw new Error(`The variable ${variableName} could not be set.`);
    return before;
  }

  #debugging<T>(action: () => T): T {
    return keepingDebugger(() => {
      if (!turnOff) this.#post('Debugger.enable', {});
      turnOff = () => this.#post('Debugger.disable', {});
      return action();
    });
  }

  #whenEntered<T>(fn: Function, paused: (calls: readonly Debugger.CallFrame[]) => T): T | undefined {
    return this.#whenPaused(paused, () => {
      const { objectId } = this.#remote(fn);
      const breakpoint = this.#post<object>('Debugger.setBreakpointOnFunctionCall', { objectId });
      try {
        fn();
      } catch {
        // It was given no arguments.
      }
      this.#post('Debugger.removeBreakpoint', breakpoint);
    });
  }

  /** The protocol evaluates in the main context, which a test runner's `globalThis` need not be. */
  #evaluate(value: unknown, expression: string, options = {}): Runtime.EvaluateReturnType {
    return withGlobal(vm.runInThisContext('globalThis'), value, () =>
      this.#post('Runtime.evaluate', { expression, ...options }),
    );
  }

  /** The program resumes as soon as `paused` returns. */
  #whenPaused<T>(paused: (calls: readonly Debugger.CallFrame[]) => T, pause: () => void): T | undefined {
    let [result, failure]: [T?, unknown?] = [];
    const listener = ({ params }: { params: Debugger.PausedEventDataType }): void => {
      try {
        result = paused(params.callFrames);
      } catch (error) {
        failure = error;
      }
    };
    this.#session.once('Debugger.paused', listener);
    try {
      this.#releasing(() => this.#debugging(pause));
    } finally {
      this.#session.off('Debugger.paused', listener);
    }
    if (failure !== undefined) throw failure;
    return result;
  }

  #withProperties<T>(object: object, read: (properties: Properties) => T): T {
    return this.#releasing(() => {
      const { objectId } = this.#remote(object);
      return read(this.#post('Runtime.getProperties', { objectId, ownProperties: true }));
    });
  }

  #remote(value: unknown): Remote {
    this.#box.value = value;
    return this.#call('function(){return this.value}', []);
  }

  /** As the program's realm sees it, which decides whose objects a search finds. */
  #remoteInRealm(value: object): Remote {
    const global = sandbox()?.global;
    if (!global || value instanceof Object) return this.#remote(value);
    const ids: number[] = [];
    const note = ({ params }: { params: Runtime.ExecutionContextCreatedEventDataType }): void =>
      void ids.push(params.context.id);
    this.#session.on('Runtime.executionContextCreated', note);
    this.#post('Runtime.enable', {});
    this.#post('Runtime.disable', {});
    this.#session.off('Runtime.executionContextCreated', note);
    const evaluate = (contextId: number): Remote =>
      this.#result('Runtime.evaluate', { expression: `globalThis.${GLOBAL}`, contextId });
    const found = withGlobal(global, value, () => ids.map(evaluate).find(({ objectId }) => objectId));
    return found ?? this.#remote(value);
  }

  /** Unlike `#pull`, this takes an object that the debugger found in the program's realm. Undefined for a primitive. */
  #valueOf({ objectId }: Remote): unknown {
    if (objectId === undefined) return undefined;
    const found: unknown[] = [];
    const functionDeclaration = `function(){globalThis.${GLOBAL}?.push(this)}`;
    const call = (): unknown => this.#post('Runtime.callFunctionOn', { objectId, functionDeclaration });
    withGlobal(vm.runInThisContext('globalThis'), found, () =>
      withGlobal(sandbox()?.global ?? {}, found, call),
    );
    return found[0];
  }

  /** Lets go of what the protocol has held for `action`. */
  #releasing<T>(action: () => T): T {
    try {
      return action();
    } finally {
      this.#box.value = undefined;
      this.#post('Runtime.releaseObjectGroup', { objectGroup: GROUP });
    }
  }

  #pull(remotes: readonly Remote[]): unknown[] {
    this.#call('function(...values){this.value=values}', remotes.map(argumentOf));
    return this.#box.value as unknown[];
  }

  #call(functionDeclaration: string, args: readonly Runtime.CallArgument[]): Remote {
    return this.#result('Runtime.callFunctionOn', {
      objectId: this.#boxId,
      functionDeclaration,
      arguments: args,
    });
  }

  #result(method: string, params: object): Remote {
    return this.#post<{ result: Remote }>(method, { ...params, objectGroup: GROUP }).result;
  }

  #post<T>(method: string, params: object): T {
    let failure: Error | null | undefined;
    let answer: unknown;
    this.#session.post(method, params, (error, result) => {
      failure = error;
      answer = result;
    });
    if (failure !== null) throw failure ?? new Error(`The inspector did not answer ${method}.`);
    return answer as T;
  }
}

function withGlobal<T>(global: object, value: unknown, action: () => T): T {
  Reflect.set(global, GLOBAL, value);
  try {
    return action();
  } finally {
    Reflect.deleteProperty(global, GLOBAL);
  }
}

function argumentOf({ objectId, value, unserializableValue }: Remote): Runtime.CallArgument {
  return { objectId, value, unserializableValue };
}

function internal(properties: Properties, name: string): Remote | undefined {
  return properties.internalProperties?.find((property) => property.name === name)?.value;
}
