// How a schema lies in a file. Every field is optional unless its table says otherwise, and lists and maps have three levels.
import { TsrddError } from '@tsrdd/api';
import type { ParquetColumn, ParquetFields, ParquetScalar, ParquetSink } from '@tsrdd/api/internal';
import {
  BYTE_ORDER,
  FLOAT_ORDER,
  MOST_ENTRY_COLUMNS,
  SIGNED_ORDER,
  type ColumnLayout,
} from '@tsrdd/kernels/writing';
import type { FieldRepetitionType, ParquetType } from 'hyparquet';
import type { SchemaElement } from '../format/thrift.js';
import { declaredScalar, type Declared } from './declared.js';
import { checkName } from './schema-check.js';
import { scalarOf, type Scalar } from './scalars.js';

/** A primitive column. */
export interface ColumnPlan extends ColumnLayout {
  readonly path: readonly string[];
  readonly scalar: Scalar;
  /** How the kernels compare its values. */
  readonly order: number;
}

export interface Group {
  readonly kind: 'group';
  readonly fields: readonly (readonly [name: string, field: Field])[];
}

/** With a `key` it is a map. Its items after the first have the level `repetition`. */
export interface Collection {
  readonly kind: 'collection';
  readonly key: Field | undefined;
  readonly item: Field;
  readonly repetition: number;
}

export interface Field {
  readonly type: Group | Collection | { readonly kind: 'scalar'; readonly scalar: Scalar };
  /** In a user's words. */
  readonly label: string;
  /** It cannot be null, as a map's key cannot. */
  readonly isRequired: boolean;
  /** Its level when it has a value. It is one less for null. */
  readonly definition: number;
  /** The numbers of its columns, from `first` up to `end`. */
  readonly first: number;
  readonly end: number;
}

interface Place {
  readonly path: readonly string[];
  readonly label: string;
  /** The levels of what holds it. */
  readonly definition: number;
  readonly repetition: number;
}

const STORAGE: Readonly<Partial<Record<ParquetType, readonly [width: number, order: number]>>> = {
  BOOLEAN: [1, BYTE_ORDER],
  INT32: [4, SIGNED_ORDER],
  INT64: [8, SIGNED_ORDER],
  FLOAT: [4, FLOAT_ORDER],
  DOUBLE: [8, FLOAT_ORDER],
};

export class FileSchema {
  readonly elements: SchemaElement[] = [];
  readonly columns: ColumnPlan[] = [];
  readonly row: Group;
  readonly metadata: Declared['metadata'];
  readonly #rounds: boolean;
  readonly #leaves: ReadonlyMap<string, SchemaElement>;
  readonly #required: ReadonlySet<string>;

  constructor({
    schema: fields = [],
    round = false,
    declared,
  }: Pick<ParquetSink, 'schema' | 'round' | 'declared'>) {
    const { leaves, required, metadata } = (declared ?? {}) as Partial<Declared>;
    this.metadata = metadata;
    this.#rounds = round;
    this.#leaves = new Map(leaves);
    this.#required = new Set(required);
    this.elements.push({ name: 'schema', numChildren: fields.length });
    this.row = this.#group(fields, { path: [], label: 'record', definition: 0, repetition: 0 });
    if (this.columns.length > MOST_ENTRY_COLUMNS)
      throw new TsrddError(
        'LIMIT_EXCEEDED',
        `The records have more than ${MOST_ENTRY_COLUMNS} columns. Where names are data, use a Map.`,
      );
  }

  #declare(name: string, repetition: FieldRepetitionType, details: Partial<SchemaElement>): void {
    this.elements.push({ name: checkName(name), repetitionType: repetition, ...details });
  }

  #field(name: string, column: ParquetColumn, outer: Place, isKey = false): Field {
    const first = this.columns.length;
    const path = [...outer.path, name];
    const isRequired = isKey || this.#required.has(JSON.stringify(path));
    const place = { ...outer, path, definition: outer.definition + Number(!isRequired) };
    const declare = (details: Partial<SchemaElement>): void =>
      this.#declare(name, isRequired ? 'REQUIRED' : 'OPTIONAL', details);
    let type: Field['type'];
    if (typeof column === 'string') {
      type = { kind: 'scalar', scalar: this.#scalar(column, place, declare) };
    } else if ('fields' in column) {
      declare({ numChildren: column.fields.length });
      type = this.#group(column.fields, place);
    } else {
      const logical = column.key === undefined ? 'LIST' : 'MAP';
      declare({ numChildren: 1, convertedType: logical, logicalType: { [logical]: {} } });
      type = this.#collection(column.key, column.item, place);
    }
    return {
      type,
      label: place.label,
      isRequired,
      definition: place.definition,
      first,
      end: this.columns.length,
    };
  }

  #scalar(name: ParquetScalar, place: Place, declare: (details: Partial<SchemaElement>) => void): Scalar {
    const element = this.#leaves.get(JSON.stringify(place.path));
    const scalar = element ? declaredScalar(name, this.#rounds, element) : scalarOf(name, this.#rounds);
    const { physical, converted, logical } = scalar;
    const [width, order] = STORAGE[physical] ?? [scalar.width ?? 0, BYTE_ORDER];
    declare({
      type: physical,
      typeLength: physical === 'INT96' ? undefined : scalar.width,
      convertedType: converted,
      ...logical?.DECIMAL,
      logicalType: logical,
    });
    this.columns.push({ ...place, scalar, width, order: scalar.order ?? order });
    return scalar;
  }

  #group(fields: ParquetFields, place: Place): Group {
    return {
      kind: 'group',
      fields: fields.map(([name, column]) => [
        name,
        this.#field(name, column, { ...place, label: `${place.label}.${name}` }),
      ]),
    };
  }

  #collection(key: ParquetColumn | undefined, item: ParquetColumn, place: Place): Collection {
    const { label, path, definition } = place;
    const name = key === undefined ? 'list' : 'key_value';
    const repetition = place.repetition + 1;
    const inner = { path: [...path, name], label: `${label}[]`, definition: definition + 1, repetition };
    this.#declare(name, 'REPEATED', { numChildren: key === undefined ? 1 : 2 });
    return {
      kind: 'collection',
      key: key && this.#field('key', key, { ...inner, label: `A key of ${label}` }, true),
      item: this.#field(key === undefined ? 'element' : 'value', item, inner),
      repetition,
    };
  }
}
