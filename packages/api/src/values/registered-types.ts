// The kinds that a program adds with `sc.registerType`.
import { describeRecord } from '../describe.js';
import { TsrddError } from '../errors.js';
import { formatThrown } from '../format.js';
import { Rank, Refusal, type Kind } from './kind.js';

/** How the instances of a class travel. See `Context.registerType`. */
export interface TypeOptions<T, Encoded = unknown> {
  /** Returns any value that can travel. Two instances are equal as keys when these are. */
  readonly encode: (value: T) => Encoded;
  readonly decode: (encoded: Encoded) => T;
  /** Gives instances a natural order: negative when `a` comes first, positive when `b` does. */
  readonly compare?: (a: T, b: T) => number;
  /** What object files call the type. The class's name by default. */
  readonly name?: string;
}

/** A checked registration. It is captured and sent to workers as it stands. */
export interface TypeDefinition extends TypeOptions<object> {
  readonly type: Function;
  readonly name: string;
}

/** The tag of every registered kind. Its name follows. */
export const REGISTERED_TAG = 35;

/** The types that one context has registered. */
export class Types {
  readonly #byName = new Map<string, Kind>();
  readonly #byPrototype = new WeakMap<object, Kind>();
  /** Reads an instance's `#private` fields, where that is cheap enough for comparing keys. */
  readonly privateState: (instance: object) => unknown;

  constructor(privateState: (instance: object) => unknown = () => undefined) {
    this.privateState = privateState;
  }

  add(definition: TypeDefinition): void {
    const kind = registeredKind(definition);
    for (const types of [this, everyContext]) {
      types.#byName.set(kind.name, kind);
      types.#byPrototype.set(definition.type.prototype as object, kind);
    }
  }

  named(name: string): Kind | undefined {
    return this.#byName.get(name);
  }

  /** The kind of the nearest registered class on a chain of prototypes. */
  kindOf(prototype: object | null): Kind | undefined {
    if (this.#byName.size === 0) return undefined;
    for (let at = prototype; at !== null; at = Object.getPrototypeOf(at) as object | null) {
      const kind = this.#byPrototype.get(at);
      if (kind !== undefined) return kind;
    }
    return undefined;
  }
}

/** For a program's own calls of `compareKeys` and of partitioners, which name no context. The latest wins. */
const everyContext = new Types();
let active = everyContext;

/** The types that the rules for keys follow just now. */
export function activeTypes(): Types {
  return active;
}

/** Makes the rules for keys follow one context's `types` until `work` returns. */
export function withTypes<T>(types: Types, work: () => T): T {
  const outer = active;
  active = types;
  try {
    return work();
  } finally {
    active = outer;
  }
}

function registeredKind({ type, name, encode, decode, compare }: TypeDefinition): Kind<object> {
  const prototype = type.prototype as object;
  const has = (value: unknown): boolean => Object.prototype.isPrototypeOf.call(prototype, value as object);
  /** The class, and the subclasses that `decode` is known to give back. */
  const rebuilt = new WeakSet([prototype]);

  function call<T>(role: string, work: () => T, isFit: (result: T) => boolean, expected: string): T {
    const subject = `The ${role} function of the type ${name}`;
    let result: T;
    try {
      result = work();
    } catch (cause) {
      throw new TsrddError('USER_ERROR', `${subject} threw ${formatThrown(cause)}`, { cause });
    }
    if (isFit(result)) return result;
    throw new TsrddError(
      'INVALID_ARGUMENT',
      `${subject} must return ${expected}, but returned ${describeRecord(result)}.`,
    );
  }

  const build = (content: unknown): object => call('decode', () => decode(content), has, 'an instance');
  const isSimpler = (content: unknown): boolean => content !== undefined && !has(content);
  const isNumber = (order: unknown): boolean => typeof order === 'number';

  function contentOf(value: object): unknown {
    const content = call('encode', () => encode(value), isSimpler, 'a simpler value');
    const own = Object.getPrototypeOf(value) as object;
    if (rebuilt.has(own)) return content;
    if (Object.getPrototypeOf(build(content)) !== own) {
      const subclass = own.constructor.name;
      throw new Refusal(value, `a ${subclass} that the decode function of ${name} does not give back as one`);
    }
    rebuilt.add(own);
    return content;
  }

  return {
    name,
    tag: REGISTERED_TAG,
    has,
    contentOf,
    build,
    order: compare && {
      rank: Rank.registered,
      compare: (a, b) => call('compare', () => compare(a, b), isNumber, 'a number'),
    },
  };
}
