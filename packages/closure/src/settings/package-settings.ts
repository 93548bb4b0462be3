// Gives workers the settings that the program gave its packages and the built-ins. No statement is run again: the
// driver's copy of all that shipped functions reach is compared with a fresh one, and the differences travel as values.
import type { ReachedCode } from '../capture/reach.js';
import type { Installed } from '../capture/walk.js';
import { getOrInsert } from '../collections.js';
import type { PackageFile } from '../graph.js';
import { inspector } from '../runtime/inspector.js';
import { fs, path } from '../runtime/node.js';
import { moduleCache } from '../runtime/packages.js';
import { nameIn } from '../runtime/parts.js';
import { loadFile, packageNameAt, packageOf } from '../runtime/paths.js';
import { descriptorsOf, isObject, sourceOf } from '../runtime/reflect.js';
import { shapeOf } from '../source/shape.js';
import { encode, load, type EncodedSettings } from '../wire.js';
import { baselineOf } from './baseline-store.js';
import { belongsToRuntime, type Baseline } from './baseline.js';
import { patchesOf, type Patch } from './built-ins.js';
import { Comparison, type Difference } from './comparison.js';
import { DriverWords, filesOf, withDependencies } from './loaded-modules.js';
import { areSame, shipmentOf, type Shipment, type ShipmentOptions } from './shipment.js';

export interface Settings {
  /** For `useSettings`. */
  readonly bytes: Uint8Array;
  /** The root folders of the packages that they need. */
  readonly packages: readonly string[];
  readonly changes: Shipment['capture'];
}

/** What one comparison has found. */
export interface ComparedPackages extends Installed {
  /** For a stage that uses the packages at `roots`. */
  settingsFor(roots: readonly string[]): Settings;
}

export interface SettingsHost extends Omit<ShipmentOptions, 'roots' | 'callSite'> {
  readonly reach: ReachedCode;
  readonly isLocal: boolean;
  /** The shipper's key in `originalsByShipper`. */
  readonly key: string;
}

/** The language calls these without their being named. */
const IMPLICIT = /\.(?:toJSON|toString|valueOf)$/;
const SAME_DRAWS = 'with one seed, every worker would draw the same values';
const SEEDING = ['seed', 'setSeed', 'initSeed', 'reseed'];

/** One for each context. */
export class PackageSettings {
  readonly words = new DriverWords();
  readonly #host: SettingsHost;
  /** The root folders of packages whose functions are part of a setting, and false for those that do not load afresh. */
  readonly #plugins = new Map<string, boolean>();
  #compared: { baseline: Baseline; comparison: Comparison; state: unknown[] | undefined } | undefined;
  #hasPatched = false;
  readonly #failures = new Map<string, string>();
  #shipped: { readonly baseline: Baseline; readonly shipment: Shipment } | undefined;

  constructor(host: SettingsHost) {
    this.#host = host;
  }

  /** Everything that has been reached so far, as it is now. Undefined if it cannot be compared. */
  async read(): Promise<ComparedPackages | undefined> {
    const { reach } = this.#host;
    const plugins = [...this.#plugins].flatMap(([root, loads]) => (loads ? root : []));
    const roots = [...new Set([...reach.packages.keys(), ...plugins])].filter((root) => fs.existsSync(root));
    let baseline: Baseline;
    try {
      if (!inspector()) throw new Error("Node's inspector is not available to read them");
      baseline = await baselineOf(filesOf(roots, reach.files.size), this.#host.isLocal);
    } catch (error) {
      for (const root of plugins) this.#plugins.set(root, false);
      if (plugins.length > 0) return this.read();
      for (const root of roots) this.#failures.set(root, (error as Error).message);
      return undefined;
    }
    const exports = (await Promise.all(baseline.files.map(exportsOf))).map(([value]) => value);
    this.words.update([...reach.callers], reach.sources);
    const isOnDriver = (word: string): boolean => this.words.has(word);
    const comparison = this.#compare(baseline, exports);
    const patches = this.#patchesOf(baseline);
    const compared = new Set(baseline.files.map(({ root }) => root));
    const added = [...comparison.differences, ...patches]
      .flatMap((each) => this.#makerOf(each) ?? [])
      .filter((root) => !compared.has(root) && !this.#plugins.has(root));
    for (const root of added) this.#plugins.set(root, true);
    if (added.length > 0) return this.read();

    const isSeeded = (): boolean =>
      SEEDING.some(isOnDriver) && baseline.nodes.some(({ label }) => SEEDING.includes(nameIn(label)));
    const setter = baseline.addonSetters.find(isOnDriver);
    for (const root of roots) {
      if (comparison.random.has(root) && isSeeded()) this.#failures.set(root, SAME_DRAWS);
      if (setter) this.#failures.set(root, `${setter} belongs to a native addon, whose state cannot be read`);
    }
    if (this.#shipped?.baseline !== baseline || !this.#shipped.shipment.covers(comparison, patches)) {
      const options = { ...this.#host, roots: compared, callSite: `${[...reach.callers][0]}:1:1` };
      this.#shipped = { baseline, shipment: await shipmentOf(comparison, patches, options) };
    }
    const { capture, failures } = this.#shipped.shipment;
    for (const [root, reason] of failures) this.#failures.set(root, reason);
    const home = moduleCache() === load.cache ? this.#host.key : undefined;
    return {
      settingsFor(used) {
        const needed = withDependencies([...used, ...plugins, ...capture.packages], baseline.files);
        const entries = baseline.entries.filter(({ root }) => needed.has(root));
        const encoded: EncodedSettings = { entries, changes: capture.encoded!, home };
        return {
          bytes: encode(encoded),
          packages: [...entries.map(({ root }) => root), ...capture.packages],
          changes: capture,
        };
      },
      counterpartOf: (value) => comparison.lastingReferenceTo(value, failures),
      collections: comparison.weakCollections(failures),
    };
  }

  /** A program with many jobs mostly changes nothing between them. One with a single job pays nothing to tell. */
  #compare(baseline: Baseline, exports: readonly unknown[]): Comparison {
    const last = this.#compared?.baseline === baseline ? this.#compared : undefined;
    if (last?.state && areSame(last.state, last.comparison.state())) return last.comparison;
    const comparison = new Comparison(baseline, exports, (word) => this.words.has(word));
    this.#compared = { baseline, comparison, state: last && comparison.state() };
    return comparison;
  }

  /** False if workers need no change to their built-ins, nor an earlier one undone. It compares no package. */
  mayNeedPatches(): boolean {
    return !this.#shipped || this.#hasPatched || this.#patchesOf(this.#shipped.baseline).length > 0;
  }

  #patchesOf(baseline: Baseline): Patch[] {
    const named = [...this.#host.reach.builtIns, ...baseline.modules];
    const patches = patchesOf(baseline.builtIns, named, (word) => this.words.has(word)).filter((patch) =>
      this.#matters(patch, baseline),
    );
    const generator = patches.findIndex(
      ({ name, value }) => name === 'Math.random' && shapeOf(sourceOf(value as Function))?.free.length !== 0,
    );
    if (generator >= 0) this.#failures.set(patches.splice(generator, 1)[0].root, SAME_DRAWS);
    this.#hasPatched ||= patches.length > 0;
    return patches;
  }

  /** Test runners and tracers patch much that no task uses. So a package's patch matters only if reachable code names it. */
  #matters(patch: Patch, { nodes }: Baseline): boolean {
    if (this.#makerOf(patch) === undefined || IMPLICIT.test(patch.name)) return true;
    const word = new RegExp(`\\b${patch.name.split('.').at(-1)!.replace(/\W/g, '.')}\\b`);
    return (
      [...this.#host.reach.sources].some((source) => word.test(source)) ||
      nodes.some(({ signature }) => word.test(signature))
    );
  }

  /** The root folder of the package that wrote the new value, or the first function that it holds. */
  #makerOf({ value }: Difference): string | undefined {
    if (!isObject(value) || belongsToRuntime(value) || Array.isArray(value)) return undefined;
    const members = typeof value === 'function' ? [value] : descriptorsOf(value).map(([, it]) => it.value);
    const fn = members.find((member): member is Function => typeof member === 'function');
    if (!fn) return undefined;
    const location = inspector()!.locationOf(fn);
    const root = location && packageOf(inspector()!.script(location.scriptId).file)?.root;
    return [...this.#host.reach.callers].some((file) => packageOf(file)?.root === root) ? undefined : root;
  }

  /** By root folder, or by the name of a built-in's member: a warning for each whose settings have been left out. */
  *warnings(): Generator<[root: string, message: string]> {
    for (const [root, reason] of this.#failures) {
      const name = packageNameAt(root);
      const subject = name ? `The settings of the package ${name}` : `The program's change to ${root}`;
      yield [
        root,
        `${subject} cannot be copied to workers: ${reason}. Tasks that depend on that may give other results there. ` +
          'Make the setting in each worker, with sc.setup(() => { … }).',
      ];
    }
  }
}

const namespaces = new WeakMap<PackageFile, Promise<[unknown]>>();

/** The file is loaded already, so no code runs. */
function exportsOf(file: PackageFile): Promise<[unknown]> {
  if (file.kind === 'import') return getOrInsert(namespaces, file, () => loadFile(file));
  return Promise.resolve([moduleCache()[path.join(file.root, file.file)]?.exports]);
}
