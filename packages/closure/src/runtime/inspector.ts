// Reads what JavaScript hides, through an in-process inspector session. It opens no port and answers at once.
import type { Debugger, Runtime, Session } from 'node:inspector';
import { load } from '../wire.js';
import type { Binding } from '../with-env.js';
import { vm } from './node.js';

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
  readonly sourceMapURL: string | undefined;
  readonly isModule: boolean;
}

interface Properties extends Runtime.GetPropertiesReturnType {
  readonly privateProperties?: { name: string; value?: Runtime.RemoteObject }[];
}

const GROUP = 'tsrdd';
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

export class Inspector {
  readonly #session: Session;
  /** Values cross between the program and the protocol through this object. */
  readonly #box: { value?: unknown } = {};
  readonly #boxId: string;
  readonly #scripts = new Map<string, Script>();

  constructor() {
    this.#session = new (load('node:inspector') as typeof import('node:inspector')).Session();
    this.#session.connect();
    // The protocol evaluates in the main context, which a test runner's `globalThis` need not be.
    const main = vm.runInThisContext('globalThis');
    main.__tsrddBox = this.#box;
    try {
      this.#boxId = this.#post<Runtime.EvaluateReturnType>('Runtime.evaluate', {
        expression: '__tsrddBox',
      }).result.objectId!;
    } finally {
      delete main.__tsrddBox;
    }
    this.#session.on('Debugger.scriptParsed', ({ params }) => this.#remember(params));
  }

  internals(fn: Function): Internals {
    return this.#withProperties(fn, (properties) => {
      const scopes = internal(properties, '[[Scopes]]');
      return {
        scopes: scopes ? Array.from(this.#pull([scopes])[0] as ArrayLike<ScopeView>) : [],
        location: internal(properties, '[[FunctionLocation]]')?.value,
      };
    });
  }

  /** Undefined unless `fn` was made by `bind`. */
  binding(fn: Function): Binding | undefined {
    return this.#withProperties(fn, (properties) => {
      const parts = ['[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]'].map((name) =>
        internal(properties, name),
      );
      if (!parts[0]) return undefined;
      const [target, receiver, args] = this.#pull(parts as Runtime.RemoteObject[]);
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
    if (!this.#scripts.has(id)) this.#debugging(() => undefined);
    if (!this.#scripts.has(id)) this.#scripts.set(id, { url: '', sourceMapURL: undefined, isModule: false });
    return this.#scripts.get(id)!;
  }

  /** The scripts that `script` has come across, in the order that they were loaded. */
  scripts(): Script[] {
    return [...this.#scripts].sort(([a], [b]) => Number(a) - Number(b)).map(([, script]) => script);
  }

  scriptSource(scriptId: string): string {
    return this.#debugging(
      () =>
        this.#post<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', { scriptId }).scriptSource,
    );
  }

  #debugging<T>(action: () => T): T {
    this.#post('Debugger.enable', {});
    try {
      return action();
    } finally {
      this.#post('Debugger.disable', {});
    }
  }

  #remember({ scriptId, url, sourceMapURL, isModule = false }: Debugger.ScriptParsedEventDataType): void {
    if (url && !this.#scripts.has(scriptId)) this.#scripts.set(scriptId, { url, sourceMapURL, isModule });
  }

  #withProperties<T>(object: object, read: (properties: Properties) => T): T {
    this.#box.value = object;
    try {
      const { objectId } = this.#call('function(){return this.value}', []);
      return read(this.#post('Runtime.getProperties', { objectId, ownProperties: true }));
    } finally {
      this.#box.value = undefined;
      this.#post('Runtime.releaseObjectGroup', { objectGroup: GROUP });
    }
  }

  #pull(remotes: readonly Runtime.RemoteObject[]): unknown[] {
    this.#call(
      'function(...values){this.value=values}',
      remotes.map(({ objectId, value, unserializableValue }) => ({ objectId, value, unserializableValue })),
    );
    return this.#box.value as unknown[];
  }

  #call(functionDeclaration: string, args: readonly Runtime.CallArgument[]): Runtime.RemoteObject {
    return this.#post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', {
      objectId: this.#boxId,
      functionDeclaration,
      arguments: args,
      objectGroup: GROUP,
    }).result;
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

function internal(properties: Properties, name: string): Runtime.RemoteObject | undefined {
  return properties.internalProperties?.find((property) => property.name === name)?.value;
}
