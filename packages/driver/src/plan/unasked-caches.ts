import { TsrddError } from '@tsrdd/api';
import type { Engine } from '../engine/engine.js';
import type { Dataset } from '../scheduler/dataset.js';
import { cacheFor } from './stages.js';
import type { Vertex } from './vertex.js';

const REFUSALS = /^(?:UNSUPPORTED_VALUE|LIMIT_EXCEEDED)$/;

/** The job met records that cannot be stored, and has acted on none. Planned again, it does not store them. */
export class NotStorable extends Error {}

/** Gives `vertex` a cache that the program has not asked for, and so must not fail for. A second refusal does fail it. */
export function storeUnasked(engine: Engine, vertex: Vertex): Dataset {
  const withdraw = (error: unknown): void => {
    if (!(error instanceof TsrddError && REFUSALS.test(error.code))) return;
    vertex.refusal = error.message.replace(/^.* failed in partition .*?: /, '');
    if (vertex.cache === cache) vertex.cache = undefined;
    cache.discard();
    throw new NotStorable();
  };
  // Nor must it cost the records their hidden fields.
  const options = { onFailure: vertex.refusal === undefined ? withdraw : undefined, refusesHidden: true };
  const cache = (vertex.cache ??= cacheFor(engine, vertex, options));
  return cache;
}
