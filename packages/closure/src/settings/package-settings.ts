// Gives workers the settings that the program gave its packages. No statement is run again: the driver's copy of a
// package is compared with a fresh one, and the differences are shipped as values.
import { Identities } from '../capture/identities.js';
import type { PackageFile } from '../graph.js';
import { inspector } from '../runtime/inspector.js';
import { fs, path, url } from '../runtime/node.js';
import { moduleCache, packageOf } from '../runtime/packages.js';
import type { PackageCall } from '../source/package-uses.js';
import { encode, load, thisThread, type EncodedSettings } from '../wire.js';
import type { Baseline } from './baseline.js';
import { Comparison, type Difference, type ScopeCache } from './comparison.js';
import { hasChanged, raceWarning } from './races.js';
import { markRandom } from './randomness.js';
import { maySet } from './setters.js';
import { shipmentOf, type Shipment } from './shipment.js';
import { LoadedModules, type Suspect } from './suspects.js';

export interface Settings {
  /** For `useSettings`. Empty when there are none. */
  readonly bytes: Uint8Array;
  /** The root folders of the packages that they need. */
  readonly packages: readonly string[];
  /** For the end of a job: warns if they may have changed under it. It `overlapped` if another began before it ended. */
  readonly review?: (overlapped: boolean) => void;
}

/** The packages as they were at one moment. */
interface Look extends Settings {
  readonly differences: readonly Difference[];
  readonly differencesNow: () => readonly Difference[];
}

export interface SettingsHost {
  readonly warn: (message: string) => void;
  readonly limit: number;
  /** The files that have called tsrdd. */
  readonly callers: () => readonly string[];
  /** Whether a `setup` function uses the package at `root`, which is then the program's to look after. */
  readonly isSetUp: (root: string) => boolean;
  /** Whether the package has built a captured object. It may have added to its own classes in doing so. */
  readonly hasMade: (root: string) => boolean;
  /** Whether the function with this source has been shipped, so that workers make its calls themselves. */
  readonly isShipped: (source: string) => boolean;
}

const NONE: Look = { bytes: new Uint8Array(), packages: [], differences: [], differencesNow: () => [] };
const modules = new LoadedModules();
const scopeCache: ScopeCache = new WeakMap();
const verdicts = new WeakMap<PackageCall, Promise<boolean>>();
const callers = new Set<string>();

/** One for each context. */
export class PackageSettings {
  readonly #host: SettingsHost;
  readonly #identities = new Identities();
  /** Each stays while it is installed, so that workers do not switch settings from one stage to the next. */
  readonly #suspects = new Map<string, Suspect>();
  readonly #warned = new Set<string>();
  readonly #raced = new Set<string>();
  #shipped: { readonly baseline: Baseline; readonly shipment: Shipment } | undefined;
  #latest: { readonly key: string; readonly look: Promise<Look> } | undefined;

  constructor(host: SettingsHost) {
    this.#host = host;
  }

  /** The settings that matter to the packages at `used`. They are read again only when `moment` changes. */
  async read(used: readonly string[], moment: number): Promise<Settings> {
    for (const caller of this.#host.callers()) callers.add(caller);
    modules.refresh(callers);
    const makers = used.flatMap((root) => (this.#host.hasMade(root) ? packageOf(root + path.sep)! : []));
    const suspects = [
      ...makers.map((maker): Suspect => ({ ...maker, file: '', kind: 'load' })),
      ...modules.suspects(used),
    ];
    suspects.push(...(await this.#setByCalls(used, suspects)));
    for (const suspect of suspects) this.#suspects.set(suspect.root, suspect);
    for (const root of this.#suspects.keys()) if (!fs.existsSync(root)) this.#suspects.delete(root);
    if (this.#suspects.size === 0) return NONE;
    const key = [moment, ...this.#suspects.keys()].join();
    if (this.#latest?.key !== key) this.#latest = { key, look: this.#compare([...this.#suspects.values()]) };
    const look = await this.#latest.look;
    return {
      bytes: look.bytes,
      packages: look.packages,
      review: (overlapped) => this.#review(look, used, overlapped),
    };
  }

  #review({ differences, differencesNow }: Look, used: readonly string[], overlapped: boolean): void {
    let now: readonly Difference[] | undefined;
    for (const [{ root, name, file }, { isRapid, within }] of modules.lateSettings(used)) {
      if (this.#raced.has(root) || within.some(this.#host.isShipped)) continue;
      const mayHaveRaced =
        (overlapped && isRapid) ||
        hasChanged(root, [differences, (now ??= differencesNow())], (field) => modules.mentions(field));
      if (!mayHaveRaced) continue;
      this.#raced.add(root);
      this.#host.warn(raceWarning(file, name));
    }
  }

  /** The packages, beyond those `known`, of which the driver calls a setter that is not named like one. */
  async #setByCalls(used: readonly string[], known: readonly Suspect[]): Promise<Suspect[]> {
    const found: Suspect[] = [];
    if (!inspector()) return found;
    for (const [suspect, call] of modules.calls(used)) {
      if ([...known, ...found].some(({ root, kind }) => root === suspect.root && kind !== 'load')) continue;
      if (!verdicts.has(call)) {
        if (call.within.some(this.#host.isShipped)) continue;
        const files = modules.filesOf(new Set([suspect.root]));
        // It is loaded later, so the call has not been made.
        if (files.length === 0) continue;
        verdicts.set(
          call,
          Promise.all(files.map(exportsOf)).then((all) => maySet(all.flat(), call)),
        );
      }
      if (await verdicts.get(call)) found.push(suspect);
    }
    return found;
  }

  async #compare(suspects: readonly Suspect[]): Promise<Look> {
    const roots = new Set(suspects.map(({ root }) => root));
    let baseline: Baseline;
    try {
      if (!inspector()) throw new Error("Node's inspector is not available");
      baseline = await baselineOf(modules.filesOf(roots));
    } catch (error) {
      for (const suspect of suspects) this.#warn(suspect, (error as Error).message.split('\n')[0]);
      return NONE;
    }
    if (baseline.isNative)
      for (const suspect of suspects)
        if (suspect.kind === 'setting')
          this.#warn(suspect, 'it uses a native addon, whose state cannot be read');

    const exports = await Promise.all(baseline.files.map(exportsOf));
    const compare = (): Comparison =>
      new Comparison(
        baseline,
        exports.map(([value]) => value),
        scopeCache,
        (field) => modules.names(field),
      );
    const comparison = compare();
    for (const suspect of suspects)
      if (comparison.random.has(suspect.root) && modules.seeds(suspect.root))
        this.#warn(suspect, 'with one seed, every worker would draw the same values');
    if (this.#shipped?.baseline !== baseline || !this.#shipped.shipment.covers(comparison)) {
      const callSite = `${[...callers][0]}:1:1`;
      const shipment = await shipmentOf(comparison, {
        roots,
        identities: this.#identities,
        limit: this.#host.limit,
        callSite,
      });
      this.#shipped = { baseline, shipment };
    }
    const { snapshot, failures } = this.#shipped.shipment;
    for (const suspect of suspects)
      if (failures.has(suspect.root)) this.#warn(suspect, failures.get(suspect.root)!);
    const encoded: EncodedSettings = {
      files: [...baseline.files, ...snapshot.encoded!.files],
      changes: snapshot.encoded!.bytes,
      home: moduleCache() === load.cache ? thisThread() : undefined,
    };
    return {
      bytes: encode(encoded),
      packages: [...roots, ...snapshot.packages],
      differences: comparison.differences,
      differencesNow: () => compare().differences,
    };
  }

  #warn({ root, name, file, kind }: Suspect, reason: string): void {
    if (kind === 'load' || this.#warned.has(root) || this.#host.isSetUp(root)) return;
    this.#warned.add(root);
    this.#host.warn(
      `${file} appears to configure the package ${name}, and its settings cannot be copied to workers: ${reason}. ` +
        'Tasks that use it may give other results there. Configure it in each worker with sc.setup(() => { … }).',
    );
  }
}

/** In an array, since exports may have a `then`. The file is loaded already, so no code runs. */
async function exportsOf({ kind, root, file }: PackageFile): Promise<[unknown]> {
  const location = path.join(root, file);
  return [
    kind === 'require' ? moduleCache()[location]?.exports : await import(url.pathToFileURL(location).href),
  ];
}

let surveyed: { readonly key: string; readonly baseline: Promise<Baseline> } | undefined;

function baselineOf(files: readonly PackageFile[]): Promise<Baseline> {
  const key = JSON.stringify(files);
  if (surveyed?.key !== key) surveyed = { key, baseline: surveyFresh(files) };
  return surveyed.baseline;
}

async function surveyFresh(files: readonly PackageFile[]): Promise<Baseline> {
  const baseline = await surveyInThread(files);
  if (baseline.isRandom) markRandom(baseline, await surveyInThread(files));
  return baseline;
}

async function surveyInThread(files: readonly PackageFile[]): Promise<Baseline> {
  const { Worker } = load('node:worker_threads') as typeof import('node:worker_threads');
  // Preloaded modules are the program's own, and must not run again.
  const options = {
    workerData: files,
    execArgv: [],
    env: { ...process.env, NODE_OPTIONS: '' },
    stdout: true,
    stderr: true,
  };
  const thread = new Worker(load.resolve('@tsrdd/closure/survey-thread'), options);
  try {
    return await new Promise<Baseline>((resolve, reject) => {
      thread.once('message', resolve).on('error', reject);
      thread.once('exit', () => reject(new Error('a fresh copy of it could not be loaded')));
    });
  } finally {
    void thread.terminate();
  }
}
