import type { Origin } from '@tsrdd/api';
import { HANDLE, type ClassTable, type Handle, type TypeDefinition, type Types } from '@tsrdd/api/internal';
import { Capture, type Subject } from './capture/capture.js';
import { commonObjects } from './capture/common.js';
import type { LostChange } from './capture/lost-changes.js';
import type { Walk } from './capture/walk.js';
import { DriverClasses } from './driver-classes.js';
import { DriverSettings } from './driver-settings.js';
import { DriverTypes } from './driver-types.js';
import { originalsByShipper, type Originals } from './originals.js';
import { encode, type EncodedPack } from './wire.js';

export interface ShipperOptions {
  readonly warn: (message: string) => void;
  /** Bytes that one capture may hold, unless it is `shared`. */
  readonly maxClosureSize: number;
  /** Makes an `Unpacker` on this thread hand back the program's own functions, so that breakpoints work. */
  readonly originals?: boolean;
  /** Workers have the driver's environment variables. */
  readonly isLocal?: boolean;
}

export interface CaptureOptions {
  /** For a broadcast's value: no size limit, and a quick path for plain data. */
  readonly shared?: boolean;
}

export interface Pack {
  /** For `Unpacker.load`. */
  readonly bytes: Uint8Array;
  readonly handles: Handle[];
  /** The root folders of the installed packages that it needs. */
  readonly packages: string[];
  /** The environment variables that its functions name. */
  readonly envNames: string[];
}

/** The driver's side of shipping. One for each context. */
export class Shipper {
  readonly settings: DriverSettings;
  readonly #options: ShipperOptions;
  readonly #classes = new DriverClasses(
    (subject, origin) => this.#capture(subject, origin),
    (message) => this.#warnOnce(message),
  );
  readonly #types = new DriverTypes(this.#classes.types);
  readonly typeCaptures: readonly Capture[] = this.#types.captures;
  readonly #warned = new Set<string>();
  readonly #key = `${process.pid} ${performance.timeOrigin} ${Math.random()}`;
  readonly #originals: Originals = {
    values: [],
    held: new Map(),
    classes: this.#classes,
    types: this.#types.definitions,
  };
  readonly #indexes = new WeakMap<Capture, number>();

  constructor(options: ShipperOptions) {
    this.#options = options;
    originalsByShipper.set(this.#key, new WeakRef(this.#originals));
    this.settings = new DriverSettings({
      classes: this.#classes,
      held: this.#originals.held,
      key: this.#key,
      isLocal: options.isLocal === true,
      limit: options.maxClosureSize,
      warn: (key, message) => this.#warnOnce(key, message),
    });
  }

  get classes(): ClassTable {
    return this.#classes;
  }

  get types(): Types {
    return this.#classes.types;
  }

  /** By id, every class that may be in a record, as it is now. */
  async classCaptures(): Promise<Map<string, Capture>> {
    return new Map((await this.#classes.current()).map(([capture, { id }]) => [id, capture]));
  }

  /** Returns whether instances of the class may have travelled already, as ordinary ones. */
  registerType(definition: TypeDefinition, origin: Origin): boolean {
    const wasKnown = this.#classes.identities.isClass(definition.type.prototype);
    const capture = (): Capture => this.#capture({ kind: 'closure', value: definition }, origin);
    return this.#types.register(definition, origin, capture) && wasKnown;
  }

  /** Readies the packages whose values an object file may hold. */
  expectStoredValues({ callSite }: Origin): Promise<void> {
    return this.#classes.libraries.expectAny(callSite);
  }

  /** Reads `value` and all that it reaches, now. Throws `UNSHIPPABLE_CLOSURE` or `LIMIT_EXCEEDED`. */
  capture(value: unknown, origin: Origin, { shared = false }: CaptureOptions = {}): Capture {
    const capture = this.#capture({ kind: shared ? 'shared' : 'closure', value }, origin);
    this.settings.noteCapture(capture);
    if (this.#options.originals) this.#indexes.set(capture, this.#originals.values.push(value) - 1);
    return capture;
  }

  /** Encodes `captures`, in order, with every class that the shipper knows. */
  async pack(captures: readonly Capture[]): Promise<Pack> {
    const types = [...this.#types.captures];
    for (const capture of [...captures, ...types]) if (!capture.encoded) await capture.settle();
    for (const capture of captures) {
      const isMeantFor = (other: Capture, { object }: LostChange): boolean =>
        other !== capture && other.links.has(object);
      this.#warnOfChanges(capture, (change) => !captures.some((other) => isMeantFor(other, change)));
    }
    const classes = await this.#classes.current();
    const all = [...captures, ...types, ...classes.map(([capture]) => capture)];
    const libraries = await this.#classes.libraries.list(
      all.flatMap(({ encoded }) => encoded!.files),
      all.flatMap(({ packages }) => packages),
    );

    const pack: EncodedPack = {
      types: types.map(({ encoded }) => encoded!),
      libraries,
      captures: captures.map(({ encoded }) => encoded!),
      common: commonObjects(captures),
      classes: classes.map(([, encoded]) => encoded),
      originals: this.#options.originals
        ? { shipper: this.#key, indexes: captures.map((capture) => this.#indexes.get(capture)!) }
        : undefined,
    };
    const handles = all.flatMap((capture) => capture.handles.map((it): Handle => Reflect.get(it, HANDLE)));
    return {
      bytes: encode(pack),
      handles: [...new Map(handles.map((handle) => [`${handle.kind} ${handle.id}`, handle])).values()],
      envNames: captures.flatMap(({ envNames }) => envNames),
      packages: [...libraries.packages],
    };
  }

  #capture(subject: Subject, origin: Origin): Capture {
    const limit = subject.kind === 'shared' ? Infinity : this.#options.maxClosureSize;
    const host = {
      identities: this.#classes.identities,
      table: this.#classes,
      reach: this.settings.reach,
      installed: (usesPackages: boolean) => this.settings.installed(usesPackages),
      met: (walk: Walk) => this.#classes.learn(walk),
      warn: (message: string) => this.#warnOnce(message),
    };
    const capture = new Capture(host, subject, origin, limit);
    this.#warnOfChanges(capture, ({ object }) => object === undefined);
    return capture;
  }

  #warnOfChanges({ lostChanges, origin }: Capture, isLost: (change: LostChange) => boolean): void {
    for (const { key, message } of lostChanges.filter(isLost))
      this.#warnOnce(key, `${origin.operation} at ${origin.callSite} ${message}`);
  }

  #warnOnce(key: string, message = key): void {
    if (this.#warned.has(key)) return;
    this.#warned.add(key);
    this.#options.warn(message);
  }
}
