// Captures the objects that the table of kinds describes, so that they arrive as they would in a record.
import { TsrddError } from '@tsrdd/api';
import {
  classify,
  libraryKindOf,
  Refusal,
  REGISTERED_TAG,
  type Classification,
  type Kind,
} from '@tsrdd/api/internal';
import { encodeValue, unlimited } from '@tsrdd/records';
import type { DataNode, GraphNode, Slot } from '../graph.js';
import { provenanceOf } from './provenance.js';
import { CREATE_IN_TASK, ShipError, withArticle, type Visit } from './path.js';
import type { Walk } from './walk.js';

/**
 * As `classify`, for a capture. A package that is bundled into the program is among the things being captured, so
 * its values go field by field, as those of any of the program's classes do.
 */
export function classifyIn(walk: Walk, value: object): Classification {
  const found = classify(value, walk.table.types);
  const library = found.kind?.library;
  if (library === undefined) return found;
  const isInstalled =
    walk.table.libraries !== undefined &&
    provenanceOf(Reflect.get(value, library.landmark), walk.callSite).from !== 'program';
  return isInstalled ? found : { kind: undefined, ownClass: undefined };
}

/** The content alone. Other fields, and the prototype of a subclass, go as those of any object do. */
export function describeKind(walk: Walk, visit: Visit, kind: Kind): DataNode {
  const value = visit.value as object;
  try {
    const copy = kind.library === undefined ? null : walk.table.libraries!.copyOf(kind, value);
    const items: Slot[] = [kind.tag === REGISTERED_TAG ? kind.name : kind.tag, copy];
    const content = kind.contentOf(value);
    if (typeof content === 'string' || typeof content === 'number')
      return { kind: 'data', type: 'kind', items: [...items, walk.slot(content, visit, 'part')] };
    const bytes = encodeValue(content, unlimited(walk.table));
    walk.grow(bytes.length, visit);
    return { kind: 'data', type: 'kind', items, bytes };
  } catch (error) {
    if (error instanceof Refusal) throw new ShipError(visit, `is ${error.message}`, CREATE_IN_TASK);
    if (!(error instanceof TsrddError) || error.code !== 'UNSUPPORTED_VALUE') throw error;
    throw new ShipError(
      visit,
      `is ${withArticle(kind.name)} whose encoded form cannot travel`,
      error.message,
    );
  }
}

/** A constructor such as `Decimal.clone` makes goes as the `constructor` field of one of its values. */
export function describeClone(walk: Walk, visit: Visit, isBundled: boolean): GraphNode | undefined {
  const type = visit.value as Function;
  const kind = walk.table.libraries && libraryKindOf(type.prototype);
  if (!kind?.library!.clones) return undefined;
  // Of a bundled package's constructors, the first that is met goes by source.
  if (isBundled && (walk.identities.constructorOf(type.prototype) ?? type) === type) return undefined;
  const sample = { ...visit, value: Reflect.construct(type, ['0']) as object };
  const owner = walk.add(describeKind(walk, sample, kind));
  return { kind: 'member', owner, key: 'constructor', part: 'value' };
}
