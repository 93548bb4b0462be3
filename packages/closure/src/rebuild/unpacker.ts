import type { ClassTable } from '@tsrdd/api/internal';
import { getOrInsert } from '../collections.js';
import { originalsByShipper } from '../originals.js';
import { decode, type EncodedPack } from '../wire.js';
import type { LoadOptions } from './modules.js';
import { useSettings } from './settings.js';
import { Template, type Resolve } from './template.js';
import { WorkerClasses } from './worker-classes.js';

/** The captures of one pack, ready to be copied. */
export interface Bundle {
  /** The copies of these captures share their data. Fill it before the first is made. */
  readonly readOnly: Set<number>;
  /**
   * A copy of the `index`th capture. `resolve` supplies broadcasts and accumulators. Its state is its own, except
   * that the copies for one `task` share the objects which several captures hold.
   */
  instantiate(index: number, resolve: Resolve, task?: object): unknown;
}

/** The worker's side of shipping. One for each context on each worker. */
export class Unpacker {
  readonly #classes = new WorkerClasses();

  get classes(): ClassTable {
    return this.#classes;
  }

  /** Gives this thread's packages the settings that the driver read. */
  useSettings(bytes: Uint8Array, options: LoadOptions = {}): Promise<void> {
    this.#classes.modules.options = options;
    return useSettings(bytes, this.#classes);
  }

  /** What records have lost since the last call. */
  takeWarnings(): string[] {
    const warnings = [...this.#classes.warnings];
    this.#classes.warnings.clear();
    return warnings;
  }

  /** Reads a pack and loads the packages that it needs. Rejects with `MODULE_UNAVAILABLE`. `bytes` must not change afterwards. */
  async load(bytes: Uint8Array, options: LoadOptions = {}): Promise<Bundle> {
    const classes = this.#classes;
    const { modules } = classes;
    const pack = decode<EncodedPack>(bytes);
    modules.options = options;
    await modules.load([...pack.captures, ...pack.types].flatMap(({ files }) => files));
    await classes.libraries.offer(pack.libraries);
    for (const encoded of pack.classes) if (classes.wants(encoded)) await classes.offer(encoded);

    const originals = pack.originals && originalsByShipper.get(pack.originals.shipper)?.deref();
    if (originals) classes.originals = originals;
    classes.offerTypes(pack.types);
    const readOnly = new Set<number>();
    if (originals) {
      return { readOnly, instantiate: (index) => originals.values[pack.originals!.indexes[index]] };
    }
    const templates: Template[] = [];
    const token = {};
    // By task; those of read-only captures outlast it, and are kept under the bundle's token.
    const commonObjects = new WeakMap<object, Map<number, unknown>>();
    return {
      readOnly,
      instantiate(index, resolve, task = {}) {
        const { bytes: graph, shared } = pack.captures[index];
        if (shared) return classes.copyShared(new Template(classes, graph), resolve);
        if (templates.length === 0) dropChangedByOthers(readOnly, pack.common);
        const numbers = pack.common[index];
        const owner = readOnly.has(index) ? token : task;
        const common = numbers && { numbers, objects: getOrInsert(commonObjects, owner, () => new Map()) };
        templates[index] ??= new Template(classes, graph, readOnly.has(index));
        return classes.copyForStep(templates[index], token, resolve, common);
      },
    };
  }
}

/** A capture is not read-only if it has an object in common with one that is not. */
function dropChangedByOthers(readOnly: Set<number>, common: EncodedPack['common']): void {
  if (readOnly.size === 0) return;
  const changeable = new Set<number>();
  const others = [...common.keys()].filter((index) => !readOnly.has(index));
  for (const other of others) {
    common[other]?.forEach((number) => changeable.add(number));
    for (const index of readOnly) {
      if (![...(common[index]?.values() ?? [])].some((number) => changeable.has(number))) continue;
      readOnly.delete(index);
      others.push(index);
    }
  }
}
