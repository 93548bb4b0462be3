// Classes that both sides have from the start, and the blank instances that records are decoded into.
import * as api from '@tsrdd/api';
import { HashPartitioner, RangePartitioner, TsrddError } from '@tsrdd/api';
import { withEnv } from './with-env.js';

/** What functions may import from tsrdd. */
export const TSRDD: object = { ...api, withEnv };

export const API_PROTOTYPES: ReadonlyMap<string, object> = new Map(
  [HashPartitioner, RangePartitioner, TsrddError].map(({ name, prototype }) => [name, prototype]),
);

const NATIVE_BASES = [Error, Array, Map, Set, Date, RegExp] as const;

/** Makes instances with no own fields, without running any of the program's code. */
export function blankMaker(prototype: object): () => object {
  const base = NATIVE_BASES.find((type) => prototype instanceof type);
  if (!base) return () => Object.create(prototype);
  return () =>
    base === Error ? blankError(prototype) : Object.setPrototypeOf(Reflect.construct(base, []), prototype);
}

export function blankError(prototype: object): Error {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 0;
  const error = new Error();
  Error.stackTraceLimit = limit;
  delete error.stack;
  return Object.setPrototypeOf(error, prototype);
}
