// Decides when a context's packages are compared. The code that compares them loads only then.
import type { Capture } from './capture/capture.js';
import { ReachedCode } from './capture/reach.js';
import type { Installed, Walk } from './capture/walk.js';
import type { DriverClasses } from './driver-classes.js';
import type { Originals } from './originals.js';
import { languageIsPatched } from './runtime/globals.js';
import { parseCallSite } from './runtime/locate.js';
import { packageNameAt } from './runtime/paths.js';
import { usesPrivates } from './runtime/reflect.js';
import { hasChanged, stateAround } from './settings/late-changes.js';
import type {
  PackageSettings,
  ComparedPackages,
  Settings,
  SettingsHost,
} from './settings/package-settings.js';

interface Host extends Pick<SettingsHost, 'key' | 'isLocal' | 'limit'> {
  readonly classes: DriverClasses;
  readonly held: Originals['held'];
  /** Gives one warning for each `key`. */
  readonly warn: (key: string, message: string) => void;
}

export class DriverSettings {
  readonly reach = new ReachedCode();
  readonly #host: Host;
  readonly #setups: Capture[] = [];
  #settings: PackageSettings | undefined;
  /** The packages as they were last read, and how much had been reached then. */
  #latest: { readonly reached: string; readonly settings: Promise<ComparedPackages | undefined> } | undefined;
  /** The program has run since. */
  #isStale = false;

  constructor(host: Host) {
    this.#host = host;
  }

  noteCapture(capture: Capture): void {
    const { operation, callSite } = capture.origin;
    this.reach.callers.add(parseCallSite(callSite).file);
    this.#isStale = true;
    if (operation === 'setup' || operation === 'perWorker') this.#setups.push(capture);
  }

  /** For a capture. An earlier reading will do for one that uses no package. */
  async installed(usesPackages: boolean): Promise<Installed | undefined> {
    return this.reach.hasPackages ? this.#read(!usesPackages && !this.reach.isPatched) : undefined;
  }

  /**
   * What the program has changed in the built-ins, and in all the packages that its functions have reached, which
   * now include those at `used`. Undefined if a stage that uses those needs none. Warns of what cannot travel.
   */
  async forStage(used: readonly string[]): Promise<Settings | undefined> {
    const roots = used.filter(
      (root) => this.reach.packages.has(root) || !this.#host.classes.libraries.unused.has(root),
    );
    for (const root of roots) this.reach.addPackage(root);
    const isNeeded =
      roots.length > 0 ||
      (this.#settings?.mayNeedPatches() ?? (this.reach.builtIns.size > 0 || this.reach.isPatched));
    const reading = isNeeded ? await this.#read() : undefined;
    // A package that a `setup` or `perWorker` function uses is the program's to look after.
    for (const [root, message] of this.#settings?.warnings() ?? [])
      if (!this.#setups.some(({ packages }) => packages.includes(root))) this.#host.warn(root, message);
    return reading?.settingsFor(roots);
  }

  /**
   * Call as an action is called. Returns a function for the end of its job, which warns if the settings of one of the
   * packages at `used` have changed since.
   */
  watch(): (used: ReadonlySet<string>) => void {
    this.#isStale = true;
    this.reach.isPatched = languageIsPatched();
    const watched = [...this.reach.packages].flatMap(([root, fn]) =>
      fn ? [{ root, fn, before: stateAround(fn) }] : [],
    );
    return (used) => {
      for (const { root, fn, before } of watched) {
        if (!used.has(root) || !hasChanged(fn, before, (word) => this.#settings?.words.has(word) === true))
          continue;
        this.#host.warn(
          `late ${root}`,
          `The program changed the settings of the package ${packageNameAt(root)!} while a job that uses it was running, so its ` +
            'tasks may have seen the earlier or the later ones. Await the job before you change them, or pass the value in the function.',
        );
      }
    };
  }

  /** Calls share one reading until the program has run again, or more has been reached. */
  #read(mayBeStale = false): Promise<ComparedPackages | undefined> {
    const { packages, files, builtIns } = this.reach;
    const reached = [packages.size, files.size, builtIns.size].join();
    const read = async (): Promise<ComparedPackages | undefined> => {
      const { PackageSettings } = await import('./settings/package-settings.js');
      this.#settings ??= new PackageSettings({
        ...this.#host,
        reach: this.reach,
        identities: this.#host.classes.identities,
        met: (walk) => this.#hold(walk),
      });
      return this.#settings.read();
    };
    if (this.#latest?.reached !== reached || (this.#isStale && !mayBeStale)) {
      this.#latest = { reached, settings: read() };
      this.#isStale = false;
    }
    return this.#latest.settings;
  }

  /** Takes in the program's classes and symbols that the settings hold. */
  #hold(walk: Walk): void {
    const { identities } = this.#host.classes;
    const types = walk.functions.flatMap(({ isProgram, node, visit }) =>
      isProgram && node.class ? (visit.value as Function) : [],
    );
    const classes = new Set(types.map(({ prototype }) => prototype as object));
    this.#host.classes.learn({ callSite: walk.callSite, classes, taskClasses: [] });
    for (const [value, [index]] of walk.links) {
      const node = walk.nodes[index];
      if (node.kind === 'symbol' && node.id !== undefined) this.#host.held.set(node.id, value as symbol);
    }
    for (const type of types) {
      // A task's instances of any other can be made only by a copy of the class.
      if (!usesPrivates(type) && !identities.weakFields.has(type))
        this.#host.held.set(identities.classId(type.prototype), type);
      else
        this.#host.warn(
          `held ${type.name}`,
          `A package keeps the class ${type.name}, which has #private members. On the sync backend tasks use a copy of it, which the package does not know. Make them public.`,
        );
    }
  }
}
