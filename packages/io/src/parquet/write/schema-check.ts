// Checks values against a schema. `format` names the kind of file, for messages.
import { TsrddError } from '@tsrdd/api';
import { describe, describeRecord } from '@tsrdd/api/internal';
import { isWellFormed } from '../../bytes/byte-writer.js';
import { isTypedList } from '../../write/typed-list.js';
import { isGroup } from './records.js';
import type { StoredScalar, Scalar } from './scalars.js';

export function checkName(name: string): string {
  if (isWellFormed(name)) return name;
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `The name ${describe(name)} has a lone surrogate, which UTF-8 cannot hold.`,
  );
}

/** Each method takes the `label` by which a user knows the place of a value. */
export class SchemaCheck {
  readonly #format: string;
  readonly #maxValueSize: number;

  constructor(format: string, maxValueSize: number) {
    this.#format = format;
    this.#maxValueSize = maxValueSize;
  }

  misfit(label: string, value: unknown, wanted: string): TsrddError {
    const advice = Object.is(value, -0) ? ' Adding 0 to -0 gives 0.' : '';
    return new TsrddError(
      'UNSUPPORTED_VALUE',
      `${label} is ${describeRecord(value)}, but its ${this.#format} column holds ${wanted}.${advice}`,
    );
  }

  cell(label: string, value: unknown, scalar: Scalar): StoredScalar {
    const cell = scalar.cellOf(value);
    if (cell === undefined) throw this.misfit(label, value, scalar.holds);
    const most = this.#maxValueSize;
    const mayBeLarge = scalar.physical === 'BYTE_ARRAY' && 3 * (cell as string).length > most;
    if (mayBeLarge && Buffer.byteLength(cell as string) > most)
      throw new TsrddError('LIMIT_EXCEEDED', `${label} is larger than maxRecordSize (${most} bytes).`);
    return cell;
  }

  list(label: string, value: unknown): ArrayLike<unknown> {
    if (Array.isArray(value) || isTypedList(value)) return value;
    throw this.misfit(label, value, 'an array');
  }

  map(label: string, value: unknown): ReadonlyMap<unknown, unknown> {
    if (value instanceof Map) return value;
    throw this.misfit(label, value, 'a Map');
  }

  /** A function that gives an object's fields in the order of `names`, in an array that it uses again. */
  fields(label: string, names: readonly string[]): (object: unknown) => unknown[] {
    const places = new Map(names.map((name, i) => [name, i]));
    const values: unknown[] = names.map(() => undefined);
    return (object) => {
      if (!isGroup(object)) throw this.misfit(label, object, 'an object');
      for (let i = 0; i < values.length; i++) values[i] = undefined;
      let next = 0;
      for (const name of Object.keys(object)) {
        const at = names[next] === name ? next : places.get(name);
        if (at !== undefined) values[(next = at + 1) - 1] = object[name];
        else if (object[name] !== undefined)
          throw new TsrddError(
            'UNSUPPORTED_VALUE',
            `${label}.${name} is not in the ${this.#format} schema, and would be lost.`,
          );
      }
      return values;
    };
  }
}
