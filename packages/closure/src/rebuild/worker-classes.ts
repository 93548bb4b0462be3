import { TsrddError } from '@tsrdd/api';
import { Types, type ClassTable, type TypeDefinition } from '@tsrdd/api/internal';
import { API_PROTOTYPES, blankMaker } from '../builtin-classes.js';
import { getOrInsert } from '../collections.js';
import { LOCAL_CLASS_MARK } from '../graph.js';
import type { Originals } from '../originals.js';
import { constructorOf, sourceOf } from '../runtime/reflect.js';
import { withWeakFields, writeWeakFields, type WeakCollection, type WeakField } from '../weak-fields.js';
import type { EncodedClass, EncodedGraph } from '../wire.js';
import {
  addBrands,
  brandsOf,
  readPrivates,
  writePrivates,
  type Brand,
  type LiveClass,
} from './live-class.js';
import { Modules } from './modules.js';
import { Template, type Common, type Resolve } from './template.js';
import { WorkerLibraries } from './worker-libraries.js';

interface Entry {
  encoded?: EncodedClass;
  template?: Template;
  /** Why the package that it needs did not load. */
  failure?: unknown;
  blank?: () => object;
  /** Absent if it has no `#private` members. */
  brands?: Brand[];
  /** The value of `#epoch` when its state was last known to be right. */
  epoch: number;
}

/** The classes of one context on one worker. Each is built once, when first needed. */
export class WorkerClasses implements ClassTable {
  readonly modules = new Modules();
  readonly classes = new Map<string, LiveClass>();
  readonly symbols = new Map<number, symbol>();
  readonly types = new Types((instance) => {
    const id = this.idOf(Object.getPrototypeOf(instance));
    return id === undefined ? undefined : this.privateState(id, instance);
  });
  readonly libraries = new WorkerLibraries(this.modules, (id) => {
    const blank = this.create(id);
    return this.classes.get(id)?.constructor ?? blank.constructor;
  });
  readonly warnings = new Set<string>();
  originals: Originals | undefined;
  readonly #weak = new Map<number, WeakCollection>();
  #typeCount = 0;
  readonly #entries = new Map<string, Entry>();
  readonly #ids = new WeakMap<object, string>();
  /** Counts instantiations. A class that only records bring is reset at its first use after each. */
  #epoch = 0;
  /** Classes with instances in a broadcast, which any task may use without naming or decoding them. */
  readonly #resident = new Set<string>();
  #bundle: object | undefined;
  #resolve: Resolve = () => undefined;

  constructor() {
    for (const [id, prototype] of API_PROTOTYPES) this.onClass(id, prototype);
  }

  onClass(id: string, prototype: object): void {
    this.#ids.set(prototype, id);
    this.#entry(id).blank ??= blankMaker(prototype);
  }

  /** The collection with this number in the context. */
  weak(id: number, isMap: boolean): WeakCollection {
    return getOrInsert(this.#weak, id, () => (isMap ? new WeakMap() : new WeakSet()));
  }

  /** On the driver's thread, packages know the program's own classes and symbols, so tasks must use those. */
  adopt(held: Originals['held']): void {
    for (const [id, value] of held) {
      if (typeof value === 'symbol') this.symbols.set(id as number, value);
      else if (this.classes.get(id as string)?.constructor !== value) {
        this.classes.set(id as string, { constructor: value });
        Object.assign(this.#entry(id as string), { blank: undefined, template: undefined });
        this.onClass(id as string, value.prototype);
      }
    }
  }

  warn(message: string): void {
    this.warnings.add(message);
  }

  isPartial(id: string): boolean {
    return this.#entries.get(id)?.encoded?.isPartial === true;
  }

  /** Takes in a class that a pack carries, unless this or a later version is here already. */
  async offer(encoded: EncodedClass): Promise<void> {
    const entry = this.#entry(encoded.id);
    try {
      await this.modules.load(encoded.files);
      if (!this.wants(encoded)) return;
      // A copy, so that the pack's other bytes can be freed.
      entry.encoded = { ...encoded, bytes: new Uint8Array(encoded.bytes) };
      Object.assign(entry, { template: undefined, failure: undefined, epoch: -1 });
      // A task can make an instance of a package's class without the class having been rebuilt.
      if (encoded.origin === 'package') this.#prepare(encoded.id, entry);
    } catch (error) {
      entry.failure = error;
    }
  }

  /** Builds the registered types that are new to this worker. Their packages must be loaded. */
  offerTypes(definitions: readonly EncodedGraph[]): void {
    for (const { bytes } of definitions.slice(this.#typeCount)) {
      const copy = (): unknown => this.copyShared(new Template(this, new Uint8Array(bytes)), this.#resolve);
      this.types.add(this.originals?.types[this.#typeCount] ?? (copy() as TypeDefinition));
      this.#typeCount++;
    }
  }

  wants({ id, version }: EncodedClass): boolean {
    return version > (this.#entries.get(id)?.encoded?.version ?? -1);
  }

  /** Copies a step's function, and gives the classes that it names the state that was captured with it. */
  copyForStep(template: Template, bundle: object, resolve: Resolve, common?: Common): unknown {
    this.#epoch++;
    this.#bundle = bundle;
    this.#resolve = resolve;
    const claim = (live: LiveClass): true => {
      live.setBy = bundle;
      return true;
    };
    const value = template.copy(resolve, claim, common);
    for (const id of this.#resident) this.#prepare(id, this.#entry(id));
    return value;
  }

  /** Copies a broadcast's value. That can happen in the middle of a task, whose classes must stay as they are. */
  copyShared(template: Template, resolve: Resolve): unknown {
    return template.copy(resolve, (live, id) => {
      if (this.#entry(id).encoded) this.#resident.add(id);
      return !this.#isSet(live) && this.#entry(id).epoch !== this.#epoch;
    });
  }

  idOf(prototype: object): string | undefined {
    return (
      this.#ids.get(prototype) ?? this.originals?.classes.idOf(prototype) ?? this.#taskClassId(prototype)
    );
  }

  idsByName(): ReadonlyMap<string, string> {
    return new Map([...this.#entries].flatMap(([id, { encoded }]) => (encoded ? [[encoded.name, id]] : [])));
  }

  privateState(id: string, instance: object): unknown {
    if (this.originals && !this.#ids.has(Object.getPrototypeOf(instance)))
      return this.originals.classes.privateState(id, instance);
    const entry = this.#entries.get(id);
    if (!entry) return undefined;
    const brands = (entry.brands ??= brandsOf(Object.getPrototypeOf(instance)));
    const privates = brands.length > 0 ? readPrivates(instance, brands) : undefined;
    return withWeakFields(privates, this.#weakFields(entry), instance);
  }

  create(id: string, privateState?: unknown): object {
    if (this.originals?.classes.canCreate(id)) return this.originals.classes.create(id, privateState);
    const entry = this.#entry(id);
    if (entry.epoch !== this.#epoch) this.#prepare(id, entry);
    const blank = entry.blank!();
    if (privateState === undefined) return blank;
    const brands = (entry.brands ??= brandsOf(Object.getPrototypeOf(blank)));
    const instance = addBrands(blank, brands);
    writePrivates(instance, brands, privateState as unknown[]);
    return writeWeakFields(instance, this.#weakFields(entry), privateState);
  }

  #weakFields({ encoded }: Entry): WeakField[] | undefined {
    return encoded?.weakFields?.map(([name, id]) => [name, this.#weak.get(id)!]);
  }

  #entry(id: string): Entry {
    let entry = this.#entries.get(id);
    if (!entry) this.#entries.set(id, (entry = { epoch: -1 }));
    return entry;
  }

  #isSet(live: LiveClass | undefined): boolean {
    return this.#bundle !== undefined && live?.setBy === this.#bundle;
  }

  /** Builds the class or resets its state, except for what the running stage's own functions have set. */
  #prepare(id: string, entry: Entry): void {
    const { encoded } = entry;
    const isFixed = entry.blank && encoded?.origin === 'task' && entry.template;
    if (encoded && !isFixed && !this.#isSet(this.classes.get(id))) {
      entry.template ??= new Template(this, encoded.bytes);
      const root = entry.template.copy(this.#resolve, (live) => {
        if (this.#isSet(live)) return false;
        live.setBy = undefined;
        return true;
      });
      const prototype = (encoded.origin === 'task' ? (root as () => Function)().prototype : root) as object;
      if (encoded.origin === 'task') entry.blank = undefined;
      this.onClass(id, prototype);
    }
    const message = 'A record holds an instance of a class that this worker has not been sent.';
    if (!entry.blank) throw entry.failure ?? new TsrddError('UNSUPPORTED_VALUE', message);
    entry.epoch = this.#epoch;
  }

  /** A class declared inside a task carries its id in a comment. */
  #taskClassId(prototype: object): string | undefined {
    const constructor = constructorOf(prototype);
    const source = constructor ? sourceOf(constructor) : '';
    const start = source.startsWith('class') ? source.indexOf(LOCAL_CLASS_MARK) : -1;
    const id = source.slice(start + LOCAL_CLASS_MARK.length, source.indexOf('*/', start));
    if (start < 0 || !this.#entries.get(id)?.encoded) return undefined;
    this.#ids.set(prototype, id);
    return id;
  }
}
