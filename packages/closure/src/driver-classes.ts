import { TsrddError, type Origin } from '@tsrdd/api';
import { libraryKindOf, Types, type ClassTable } from '@tsrdd/api/internal';
import { API_PROTOTYPES, blankMaker } from './builtin-classes.js';
import type { Capture, Subject } from './capture/capture.js';
import { Identities } from './capture/identities.js';
import { ancestryOf, keepsWeakState, privateNames, readPrivates } from './capture/instances.js';
import { provenanceOf } from './capture/provenance.js';
import type { TaskClass } from './capture/task-classes.js';
import type { Walk } from './capture/walk.js';
import { DriverLibraries } from './driver-libraries.js';
import { sourceOf } from './runtime/reflect.js';
import { withWeakFields, writeWeakFields, type WeakField } from './weak-fields.js';
import type { EncodedClass } from './wire.js';

/** A class that may turn up in records. */
export interface KnownClass extends Pick<EncodedClass, 'id' | 'name' | 'origin' | 'isPartial'> {
  readonly prototype?: object;
  readonly privateNames?: readonly string[];
  readonly weakFields?: readonly WeakField[];
  readonly blank?: () => object;
  capture: Capture;
  version: number;
}

const COPYABLE_BASES = /^(?:Object|Array|Map|Set|Date|RegExp|URL|URLSearchParams|\w*Error)$/;

/** Every class that the context has shipped or seen in a record. */
export class DriverClasses implements ClassTable {
  readonly identities = new Identities();
  readonly types = new Types((instance) => {
    const known = this.#byId.get(this.#ids.get(Object.getPrototypeOf(instance))!);
    return withWeakFields(undefined, known?.weakFields, instance);
  });
  readonly warn: (message: string) => void;
  readonly libraries = new DriverLibraries(this);
  /** The last one seen: the likeliest file to hold a class that comes without one. */
  callSite = 'unknown';
  readonly #capture: (subject: Subject, origin: Origin) => Capture;
  readonly #byId = new Map<string, KnownClass>();
  /** Undefined for a class that cannot travel, or that is being captured just now. */
  readonly #ids = new WeakMap<object, string | undefined>();
  /** The newest class with each source, if it captures anything. These are read again for each job. */
  readonly #changeable = new Map<string, KnownClass>();

  constructor(capture: (subject: Subject, origin: Origin) => Capture, warn: (message: string) => void) {
    this.#capture = capture;
    this.warn = warn;
    for (const [id, prototype] of API_PROTOTYPES) this.#ids.set(prototype, id);
  }

  idOf(prototype: object): string | undefined {
    return this.#ids.get(prototype) ?? (this.#ids.has(prototype) ? undefined : this.#add(prototype));
  }

  privateState(id: string, instance: object): unknown {
    const known = this.#byId.get(id);
    const fields = known?.privateNames && readPrivates(instance, known.privateNames);
    if (fields || !known?.privateNames)
      return withWeakFields(
        fields?.map(([, value]) => value),
        known?.weakFields,
        instance,
      );
    throw new TsrddError(
      'UNSUPPORTED_VALUE',
      `The #private fields of an instance of ${known.name} cannot be read here.`,
    );
  }

  isPartial(id: string): boolean {
    return this.#byId.get(id)?.isPartial === true;
  }

  create(id: string, privateState?: unknown): object {
    const known = this.#byId.get(id);
    if (known?.blank) return writeWeakFields(known.blank(), known.weakFields, privateState);
    const ours = API_PROTOTYPES.get(id);
    if (ours) return blankMaker(ours)();
    const advice =
      known?.origin === 'task'
        ? 'the class is declared inside a task. Declare it outside the function'
        : 'it has #private fields, which only its constructor can create. Register the class with sc.registerType, make the fields public';
    throw new TsrddError(
      'UNSUPPORTED_VALUE',
      `An instance of ${known?.name} cannot be rebuilt on the driver, because ${advice}, or map the instance to plain data first.`,
    );
  }

  /** Whether `create` can build an instance of this class. */
  canCreate(id: string): boolean {
    return API_PROTOTYPES.has(id) || this.#byId.get(id)?.blank !== undefined;
  }

  /** Takes in the classes that a capture has met. */
  learn({ classes, taskClasses, callSite }: Pick<Walk, 'classes' | 'taskClasses' | 'callSite'>): void {
    this.callSite = callSite;
    for (const prototype of classes) {
      const kind = this.idOf(prototype) === undefined ? undefined : libraryKindOf(prototype);
      if (kind !== undefined) this.libraries.trace(kind, this.identities.constructorOf(prototype)!);
    }
    for (const taskClass of taskClasses.splice(0)) this.#addTaskClass(taskClass);
  }

  /** Every class that can travel, with the values that it captures as they are now. */
  async current(): Promise<[Capture, EncodedClass][]> {
    for (const known of this.#changeable.values())
      this.#replace(known, this.#tryCapture({ kind: 'closure', value: known.prototype }));
    const classes: [Capture, EncodedClass][] = [];
    for (const { id, name, origin, version, isPartial, capture, ...known } of this.#byId.values()) {
      if (!capture.encoded) await capture.settle()?.catch(() => this.#byId.delete(id));
      const weakFields = known.weakFields?.map(
        ([field, it]) => [field, this.identities.numberOf(it)] as const,
      );
      if (capture.encoded)
        classes.push([capture, { id, name, origin, version, isPartial, weakFields, ...capture.encoded }]);
    }
    return classes;
  }

  #add(prototype: object): string | undefined {
    this.#ids.set(prototype, undefined);
    const constructor = this.identities.constructorOf(prototype);
    if (!constructor) return undefined;
    const ancestry = ancestryOf(this, prototype);
    const privates = privateNames(ancestry);
    if (ancestry.classes.length === 0 || !COPYABLE_BASES.test(ancestry.base) || privates?.reachable === false)
      return undefined;

    const id = this.identities.classId(prototype);
    const capture = this.#tryCapture({ kind: 'closure', value: prototype });
    if (!capture) return undefined;
    const origin = provenanceOf(constructor, this.callSite).from === 'program' ? 'program' : 'package';
    const types = ancestry.classes.filter((it) => it.constructor !== undefined);
    const known: KnownClass = {
      id,
      name: constructor.name,
      origin,
      prototype,
      privateNames: privates?.names,
      weakFields: types.flatMap(
        (it) => (it.isProgram && this.identities.weakFields.get(it.constructor!)) || [],
      ),
      isPartial: types.some((it) => !it.isProgram && keepsWeakState(it.constructor!)),
      blank: privates ? undefined : blankMaker(prototype),
      capture,
      version: 0,
    };
    this.#byId.set(id, known);
    this.#ids.set(prototype, id);
    if (origin === 'program' && capture.hasState) this.#changeable.set(sourceOf(constructor), known);
    return id;
  }

  #addTaskClass(taskClass: TaskClass): void {
    const { id, name } = taskClass;
    const capture = this.#tryCapture({ kind: 'taskClass', value: taskClass });
    const known = this.#byId.get(id);
    if (known) this.#replace(known, capture);
    else if (capture) this.#byId.set(id, { id, name, origin: 'task', capture, version: 0 });
  }

  #replace(known: KnownClass, capture: Capture | undefined): void {
    const [before, after] = [known.capture.encoded?.bytes, capture?.encoded?.bytes];
    if (!capture || (before && after && Buffer.compare(before, after) === 0)) return;
    known.capture = capture;
    known.version++;
  }

  /** A class that cannot be shipped is an error only when something needs it. */
  #tryCapture(subject: Subject): Capture | undefined {
    try {
      return this.#capture(subject, { operation: 'a record', callSite: this.callSite });
    } catch (error) {
      if (error instanceof TsrddError) return undefined;
      throw error;
    }
  }
}
