// One action calls an async function once for each record, since such a call is often paid for. So records that came
// of one are stored, until the action ends, wherever it would compute them twice.
import { formatOrigin } from '@tsrdd/api/internal';
import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import { storeUnasked } from './unasked-caches.js';
import { consumersFirst, type Vertex } from './vertex.js';

export function isAsync({ operator }: Vertex, { captures }: Engine): boolean {
  if (operator.kind !== 'transform') return false;
  const { transform } = operator;
  if (transform.kind !== 'mapPartitions') return transform.kind === 'calls';
  return Object.prototype.toString.call(captures.original(transform.fn)).startsWith('[object Async');
}

/** Call it before `job` computes `vertex` for the first of several times. */
export function storeIfAsync(engine: Engine, job: Job, vertex: Vertex): void {
  const isStored = ({ cache, isBarrier }: Vertex): boolean => cache !== undefined || isBarrier;
  const calling = consumersFirst([vertex], (each) => (isStored(each) ? [] : each.parents)).find(
    (each) => !isStored(each) && isAsync(each, engine),
  );
  if (calling === undefined) return;
  if (vertex.refusal !== undefined) {
    return engine.monitor.warnOnce(
      `${formatOrigin(job.origin)} calls the function of ${formatOrigin(calling.operator.site.origin)} twice for its records, ` +
        `since it could not store them between its passes. Map them to plain data first. ${vertex.refusal}`,
    );
  }
  const cache = storeUnasked(engine, vertex);
  job.cleanUps.push(() => {
    if (vertex.cache !== cache || vertex.isCachedByProgram) return;
    vertex.cache = undefined;
    cache.discard();
  });
}
