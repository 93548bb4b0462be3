import type { Resource } from '@tsrdd/api';
import type { Handle } from '@tsrdd/api/internal';
import type { Capture, Pack, Shipper } from '@tsrdd/closure';
import type { SharedVariable } from '@tsrdd/stage';
import { BackendResource } from '../scheduler/lease.js';
import type { AcceptedUpdate } from '../scheduler/stage-plan.js';

/** The driver's record of a broadcast or accumulator. The object that the program holds keeps it alive. */
export class Shared extends BackendResource {
  readonly variable: SharedVariable;
  destroyed = false;
  onUpdate: ((update: AcceptedUpdate) => void) | undefined;
  readonly #release: () => void;
  #capture: Capture | undefined;
  #pack: Promise<Pack> | undefined;

  constructor(variable: SharedVariable, capture: Capture | undefined, release: () => void) {
    super();
    this.variable = variable;
    this.#capture = capture;
    this.#release = release;
  }

  /** Its value or merge function, if it has one. */
  get capture(): Capture | undefined {
    return this.#capture;
  }

  pack(shipper: Shipper): Promise<Pack> | undefined {
    return this.#capture && (this.#pack ??= shipper.pack([this.#capture]));
  }

  protected free(): void {
    if (this.#pack !== undefined) this.#release();
    this.#capture = this.#pack = undefined;
  }
}

/** What a stage needs beside its own functions. */
export interface SharedUse {
  /** Pinned. */
  readonly leases: Shared[];
  readonly resources: Resource[];
  readonly packages: Set<string>;
  readonly envNames: string[];
}

/** A context's shared variables, by id. */
export class SharedVariables {
  readonly #shipper: Shipper;
  readonly #ids: { nextId(): number; release(id: number): void };
  readonly #known = new Map<number, WeakRef<Shared>>();
  readonly #unused = new FinalizationRegistry<number>((id) => {
    this.#known.delete(id);
    this.#ids.release(id);
  });

  constructor(shipper: Shipper, ids: { nextId(): number; release(id: number): void }) {
    this.#shipper = shipper;
    this.#ids = ids;
  }

  add(kind: SharedVariable['kind'], capture?: Capture): Shared {
    const id = this.#ids.nextId();
    const shared = new Shared({ id, kind }, capture, () => this.#ids.release(id));
    this.#known.set(id, new WeakRef(shared));
    this.#unused.register(shared, id);
    return shared;
  }

  find(id: number): Shared | undefined {
    return this.#known.get(id)?.deref();
  }

  accumulate(updates: readonly AcceptedUpdate[]): void {
    for (const update of updates) this.find(update[0])?.onUpdate?.(update);
  }

  /** Follows `handles`, and those that they hold in turn. A destroyed broadcast is left out, and fails when read. */
  async use(handles: readonly Pick<Handle, 'id'>[]): Promise<SharedUse> {
    const use: SharedUse = { leases: [], resources: [], packages: new Set(), envNames: [] };
    const ids = new Set(handles.map(({ id }) => id));
    try {
      for (const id of ids) {
        const shared = this.find(id);
        if (shared === undefined || shared.destroyed) continue;
        shared.pin();
        use.leases.push(shared);
        const pack = await shared.pack(this.#shipper);
        if (pack === undefined) continue;
        use.resources.push({ id, bytes: pack.bytes });
        for (const root of pack.packages) use.packages.add(root);
        use.envNames.push(...pack.envNames);
        for (const handle of pack.handles) ids.add(handle.id);
      }
      return use;
    } catch (error) {
      for (const lease of use.leases) lease.unpin();
      throw error;
    }
  }
}
