// Captures the differences that a comparison found, or as many of them as can travel.
import { TsrddError } from '@tsrdd/api';
import { Capture } from '../capture/capture.js';
import type { Identities } from '../capture/identities.js';
import type { FunctionEntry, Walk } from '../capture/walk.js';
import type { Change } from '../graph.js';
import { inspector, peek, scopeWith } from '../runtime/inspector.js';
import { types } from '../runtime/node.js';
import { partsOf } from '../runtime/parts.js';
import { usesPrivates } from '../runtime/reflect.js';
import { belongsToRuntime } from './baseline.js';
import { referenceInPatches, type Patch } from './built-ins.js';
import type { Comparison, Difference } from './comparison.js';

export interface ShipmentOptions {
  /** The root folders of the packages that were compared. */
  readonly roots: ReadonlySet<string>;
  readonly identities: Identities;
  readonly limit: number;
  /** Told what the settings hold. */
  readonly met: (walk: Walk) => void;
  /** A line of the program's, by which its functions are told from those of packages. */
  readonly callSite: string;
}

export interface Shipment {
  readonly capture: Capture;
  /** By root folder: why a package's settings were left out. */
  readonly failures: ReadonlyMap<string, string>;
  /** Whether capturing a later comparison would give the same. That is far quicker to tell than to do. */
  covers(later: Comparison, patches: readonly Patch[]): boolean;
}

interface Captured {
  readonly capture: Capture;
  readonly walk: Walk;
}

export async function shipmentOf(
  comparison: Comparison,
  patches: readonly Patch[],
  options: ShipmentOptions,
): Promise<Shipment> {
  const failures = new Map<string, string>();
  const wanted = [...patches, ...comparison.differences].filter(({ change, isCache }) => change ?? !isCache);
  const attempt = (differences: readonly Difference[]): Promise<Captured> =>
    captureChanges(differences, comparison, patches, options, false).catch(() =>
      captureChanges(differences, comparison, patches, options, true),
    );

  // A cache that cannot travel is left out. If anything else cannot, so is every change to its package.
  const shippable = async (root: string): Promise<Difference[]> => {
    const own = wanted.filter((difference) => difference.root === root);
    const settings = own.filter(({ isCache }) => !isCache);
    for (const differences of own.length > settings.length ? [own, settings] : [own]) {
      try {
        await attempt(differences);
        failures.delete(root);
        return differences;
      } catch (error) {
        failures.set(root, reasonOf(error as Error));
      }
    }
    return [];
  };
  const { capture, walk } = await attempt(wanted).catch(async () =>
    attempt((await Promise.all([...new Set(wanted.map(({ root }) => root))].map(shippable))).flat()),
  );
  options.met(walk);

  const copied = [...capture.links.keys()].filter(
    (value): value is object =>
      typeof value !== 'symbol' && !belongsToRuntime(value) && !comparison.referenceTo(value),
  );
  const stateIn = ({ differences }: Comparison, patched: readonly Patch[]): unknown[] => [
    ...[...patched, ...differences].flatMap(({ name, change }) => [name, ...partsOfChange(change)]),
    ...copied.flatMap((value) => (types.isDate(value) ? value.getTime() : [...partsOf(value)].flat())),
    ...variablesOf(walk.functions),
  ];
  const state = stateIn(comparison, patches);
  const covers = (later: Comparison, patched: readonly Patch[]): boolean =>
    areSame(state, stateIn(later, patched));
  return { capture, failures, covers };
}

/**
 * With `copiesClasses`, classes that have `#private` members go by source, since only such a copy lets a worker
 * rebuild their instances. It is the second choice, because the package's `instanceof` will not know them.
 */
async function captureChanges(
  differences: readonly Difference[],
  comparison: Comparison,
  patches: readonly Patch[],
  { roots, identities, limit, callSite }: ShipmentOptions,
  copiesClasses: boolean,
): Promise<Captured> {
  const changes = differences.map(({ change, name }): Change => {
    if (!change) throw new Error(`\`${name}\` cannot be set from outside`);
    return change;
  });
  const targets = new Set<unknown>(changes.map((change) => ('target' in change ? change.target : undefined)));
  const isCopied = (value: unknown): boolean => {
    const type = typeof value === 'object' ? identities.constructorOf(value!) : value;
    if (!copiesClasses || typeof type !== 'function') return false;
    return !targets.has(type) && !targets.has(type.prototype) && usesPrivates(type);
  };
  let walk!: Walk;
  const collections = comparison.weakCollections(new Map());
  const host = {
    identities,
    met: (met: Walk): void => void (walk = met),
    installed: async () => ({ counterpartOf: () => undefined, collections }),
    counterparts: {
      roots,
      referenceTo: (value: unknown) =>
        isCopied(value) ? undefined : (referenceInPatches(patches, value) ?? comparison.referenceTo(value)),
      copiesClass: isCopied,
    },
  };
  const origin = { operation: 'A setting', callSite };
  const capture = new Capture(host, { kind: 'closure', value: changes }, origin, limit);
  await capture.settle();
  if (capture.handles.length > 0) throw new Error('they hold a broadcast or an accumulator');
  return { capture, walk };
}

export function areSame(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((part, i) => Object.is(part, b[i]));
}

function partsOfChange(change: Change | undefined): unknown[] {
  if (!change) return [];
  if (change.kind === 'variable') return [change.value];
  if (change.kind === 'property') return [change.target, ...(change.descriptor?.flat() ?? [])];
  return change.kind === 'items' ? [change.target, ...change.items] : Object.values(change);
}

/** The values of the variables that may have changed: the program's, and those that a package's functions assign to. */
function variablesOf(functions: readonly FunctionEntry[]): unknown[] {
  return functions.flatMap(({ isProgram, variables, visit }) => {
    const names = variables.flatMap(({ free }) => (isProgram || free.written ? free.name : []));
    const scopes = names.length > 0 ? inspector()!.internals(visit.value as Function).scopes : [];
    return names.map((name) => {
      const scope = scopeWith(scopes, name);
      return scope && peek(scope, name);
    });
  });
}

function reasonOf(error: Error): string {
  if (!(error instanceof TsrddError)) return error.message;
  if (error.code === 'LIMIT_EXCEEDED') return 'they are larger than maxClosureSize';
  const problem = /cannot ship.*? ((?:is|uses|has) .*?)\.?$/m.exec(error.message)?.[1];
  return `one of them holds something that ${problem ?? 'cannot travel'}`;
}
