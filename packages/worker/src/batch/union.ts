// Code that builds the values of a union from its columns, and takes values apart into them.
import { BoundedMemo } from '@tsrdd/api/internal';
import {
  columnsOf,
  compile,
  FIRST_TYPE,
  isShortPrimitive,
  mapType,
  type LeafType,
  type Reads,
  type UnionVector,
  type ValueType,
} from '@tsrdd/records';

/** A union's values row by row: each row's type id and then its numbers, and apart from those its other values. */
export interface UnionRows {
  readonly numbers: Float64Array;
  readonly values: unknown[];
}

/** Code for the places of one value's leaves. */
export interface Places {
  readonly number: (column: number) => string;
  readonly value: (column: number) => string;
}

const IN_VECTOR: Places = {
  number: (column) => `vector.numbers[${column}][row]`,
  value: (column) => `vector.values[${column}][row]`,
};

const unions = new BoundedMemo<Union>(256);

export class Union {
  readonly types: readonly ValueType[];
  readonly json: string;
  /** How many columns of numbers and of values it has. */
  readonly numbers: number;
  readonly values: number;
  /** How many of each a row has. A value that has no type takes the first of its `values`. */
  readonly numbersInRow: number;
  readonly valuesInRow: number;
  readonly hasArrays: boolean;
  readonly hasObjects: boolean;
  readonly ofVector: (vector: UnionVector, row: number) => unknown;
  readonly ofRows: (rows: UnionRows, id: number) => unknown;
  /** False if `value` has none of the types. It does not look for fields that a loop over them would miss. */
  readonly takeApart: (rows: UnionRows, id: number, value: unknown) => boolean;
  readonly #inRows: Places;

  private constructor(json: string) {
    const types = (this.types = JSON.parse(json) as ValueType[]);
    const { numbers, values } = columnsOf(types);
    const has = (array: boolean): boolean =>
      types.some((type) =>
        mapType(type, {
          leaf: (leaf) => !array && leaf === 'date',
          array: (inner) => array || inner.includes(true),
          object: (inner) => !array || inner.some(([, field]) => field),
        }),
      );
    this.json = json;
    this.numbers = numbers;
    this.values = values;
    this.numbersInRow = 1 + numbers;
    this.valuesInRow = Math.max(1, values);
    this.hasArrays = has(true);
    this.hasObjects = has(false);
    this.#inRows = {
      number: (column) => `rows.numbers[${this.numbersInRow} * id + ${1 + column}]`,
      value: (column) => `rows.values[${this.valuesInRow} * id + ${column}]`,
    };
    const choice = (typeId: string, places: Places): string =>
      `{ switch (${typeId}) { ${types.map((type, i) => `case ${FIRST_TYPE + i}: return ${construction(type, places)};`).join(' ')}
         default: return ${places.value(0)}; } }`;
    const attempts = types.map((type, i) => this.#attempt(type, FIRST_TYPE + i));
    [this.ofVector, this.ofRows, this.takeApart] = compile<
      (isShort: unknown) => [never, never, never]
    >(`(isShort) => [
      (vector, row) => ${choice('vector.typeIds[row]', IN_VECTOR)},
      (rows, id) => ${choice(`${this.#inRows.number(-1)} | 0`, this.#inRows)},
      (rows, id, value) => { ${attempts.join('\n')} return false; },
    ]`)(isShortPrimitive);
  }

  static of(types: readonly ValueType[] | string): Union {
    const json = typeof types === 'string' ? types : JSON.stringify(types);
    return unions.get(json, () => new Union(json));
  }

  /** Code for a value of the first type, at `row` of `vector`. */
  firstOfVector(): string {
    return construction(this.types[0], IN_VECTOR);
  }

  /** Code for a value of the first type, at `id` of `rows`. */
  firstOfRows(): string {
    return construction(this.types[0], this.#inRows);
  }

  /** Statements that store `value` and return true, if it has this type. The columns that it leaves are emptied. */
  #attempt(type: ValueType, typeId: number): string {
    const places = this.#inRows;
    const numbers = Array.from({ length: this.numbers }, () => '0');
    const values = Array.from({ length: this.values }, () => 'undefined');
    const objects = new Map<string, string[]>();
    let names = 0;
    const unless = (condition: string): string => `if (!(${condition})) break attempt;`;
    const object = (name: string, kind: string, of: ValueType): string => {
      const others = objects.get(JSON.stringify(of)) ?? [];
      objects.set(JSON.stringify(of), [...others, name]);
      // Columns would make two objects of one that stands twice.
      const distinct = others.map((other) => ` && ${name} !== ${other}`).join('');
      const isOfKind =
        kind === 'Array' ? `Array.isArray(${name})` : `typeof ${name} === 'object' && ${name} !== null`;
      return unless(`${isOfKind} && ${name}.constructor === ${kind}${distinct}`);
    };
    const part = (code: string, check: Check): string => {
      const name = `part${names++}`;
      return `const ${name} = ${code}; ${check(name)}`;
    };
    const check = mapType<Check>(type, {
      leaf: (leaf, column) => (name) => {
        if (leaf === 'null' || leaf === 'undefined') return unless(`${name} === ${leaf}`);
        if (leaf === 'primitive') values[column] = name;
        else numbers[column] = leaf === 'date' ? `${name}.getTime()` : name;
        if (leaf !== 'date')
          return unless(leaf === 'primitive' ? `isShort(${name})` : `typeof ${name} === 'number'`);
        return `${object(name, 'Date', leaf)} ${unless(`${name} instanceof Date && Object.keys(${name}).length === 0`)}`;
      },
      array: (elements, of) => (name) =>
        `${object(name, 'Array', of)} ${unless(`${name}.length === ${elements.length}`)}
         ${elements.map((element, i) => `${mayBeHole(of, i) ? unless(`${i} in ${name}`) : ''} ${part(`${name}[${i}]`, element)}`).join('\n')}`,
      object: (fields, of) => (name) => {
        const quoted = fields.map(([key]) => JSON.stringify(key));
        return `${object(name, 'Object', of)}
          { let seen = 0;
            for (const key in ${name}) { ${unless(`key === (${quoted.map((key, i) => `seen === ${i} ? ${key} : `).join('')} undefined)`)} seen++; }
            ${unless(`seen === ${fields.length}`)} }
          ${fields.map(([, field], i) => part(`${name}[${quoted[i]}]`, field)).join('\n')}`;
      },
    });
    return `attempt: { ${check('value')}
      ${[String(typeId), ...numbers].map((code, i) => `${places.number(i - 1)} = ${code};`).join(' ')}
      ${values.map((code, i) => `${places.value(i)} = ${code};`).join(' ')}
      return true; }`;
  }
}

/** Gives the statements that check the value of a variable, and name its leaves. */
type Check = (name: string) => string;

function mayBeHole(array: ValueType, index: number): boolean {
  const element = (array as readonly ValueType[])[index];
  return element === 'primitive' || element === 'undefined';
}

/** Code that builds a value of `type` from its leaves. Those that are not read are undefined. */
export function construction(type: ValueType, { number, value }: Places, reads: Reads = 'all'): string {
  const leaves: Record<LeafType, (column: number) => string> = {
    number,
    primitive: value,
    date: (column) => `new Date(${number(column)})`,
    text: (column) => `vector.text(${number(column)} | 0, ${number(column + 1)} | 0)`,
    null: () => 'null',
    undefined: () => 'undefined',
  };
  const within = (outer: Reads | undefined, name: string): Reads | undefined =>
    outer === 'all' ? outer : outer?.find(([read]) => read === name)?.[1];
  return mapType<(reads: Reads | undefined) => string>(type, {
    leaf: (leaf, column) => (own) => (own === undefined ? 'undefined' : leaves[leaf](column)),
    array: (elements) => (own) =>
      `[${elements.map((element, i) => element(within(own, `${i}`))).join(', ')}]`,
    object: (fields) => (own) =>
      `({ ${fields.map(([name, field]) => `${JSON.stringify(name)}: ${field(within(own, name))}`).join(', ')} })`,
  })(reads);
}
