// Classes that both sides have from the start, and the blank instances that records are decoded into.
import { HashPartitioner, RangePartitioner, TsrddError } from '@tsrdd/api';

export const API_PROTOTYPES: ReadonlyMap<string, object> = new Map(
  [HashPartitioner, RangePartitioner, TsrddError].map(({ name, prototype }) => [name, prototype]),
);

const NATIVE_BASES = [Error, Array, Map, Set, Date, RegExp] as const;

/** Makes instances with no own fields, without running any of the program's code. */
export function blankMaker(prototype: object): () => object {
  const base = NATIVE_BASES.find((type) => prototype instanceof type);
  if (!base) return () => Object.create(prototype);
  return () => Object.setPrototypeOf(base === Error ? blankError() : Reflect.construct(base, []), prototype);
}

export function blankError(): Error {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 0;
  const error = new Error();
  Error.stackTraceLimit = limit;
  delete error.stack;
  return error;
}
