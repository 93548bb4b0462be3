// The rows of a CSV file, as the scanner leaves them.
import type { ColumnType } from '@tsrdd/api';
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression, Field, Variable } from '../ir/index.js';
import { csvSlot } from '../scan/compiled-scan.js';
import type { Needs } from '../summary/needs.js';
import { DateCell } from './dates.js';
import * as kernels from './kernel-calls.js';
import { raw } from './raw.js';
import { Span } from './text.js';
import { buildOnce, Dynamic, indexOf, NULL, optionalField, Value, type Built } from './values.js';

const MOST_COLUMNS = 128;
export const ROW = ir.variable('row', 'number');

export class CsvRow extends Value {
  readonly type = 'object';
  override readonly noun = 'the row';
  /** Those that are read, by name or, if rows are arrays, by number. */
  readonly columns: string[] = [];
  readonly required = new Set<string>();
  isBuiltWhole = false;
  readonly #types: Readonly<Record<string, ColumnType>>;
  readonly #isArray: boolean;
  readonly #dates = new Map<string, DateCell>();
  /** The variable for the whole row, whose copies must share its dates. */
  #whole: Variable | undefined;

  constructor(types: Readonly<Record<string, ColumnType>>, isArray: boolean) {
    super();
    this.#types = types;
    this.#isArray = isArray;
  }

  override get isArray(): boolean {
    return this.#isArray;
  }

  override requireRow(): boolean {
    return !this.#isArray;
  }

  override member(out: Builder, key: string): Value {
    if (this.#isArray ? indexOf(key) === undefined : key in Object.prototype)
      throw new Unsupported(`the row's ${key} is read`);
    this.required.add(key);
    return this.#cell(out, key);
  }

  #slotOf(key: string): number {
    if (!this.columns.includes(key) && this.columns.push(key) > MOST_COLUMNS)
      throw new RangeError('too many columns are read');
    return csvSlot(this.columns.indexOf(key));
  }

  #cell(out: Builder, key: string): Value {
    const slot = this.#slotOf(key);
    const [start, end] = [slot, slot + 1].map((at) => kernels.wordAt(ir.plus(ROW, at)));
    const cell = Span.of(out, start, end);
    const type = (Object.hasOwn(this.#types, key) ? this.#types[key] : 'string') as string;
    const convert = (): Value => {
      switch (type.replace('?', '')) {
        case 'string':
          return cell;
        case 'bigint':
          return Dynamic.of(out, 'any', ir.call('any', 'BigInt', cell.code()));
        case 'boolean':
          return Dynamic.of(
            out,
            'boolean',
            raw(`bytes[${ir.print(cell.start)}] === 49 || (bytes[${ir.print(cell.start)}] | 32) === 116`),
          );
        case 'date':
          if (!this.#dates.has(key))
            this.#dates.set(key, new DateCell(out, ir.pureCall('number', 'date', start, end)));
          return this.#dates.get(key)!;
        default:
          return new Dynamic('number', cell.toNumber(out));
      }
    };
    return type.endsWith('?') ? out.branch(cell.isTruthy(), convert, () => NULL) : convert();
  }

  override build(out: Builder, needs: Needs, built: Built): Expression {
    buildOnce(this, built);
    const names = needs.ofRow();
    if (typeof names === 'string' || (this.#isArray && names.some((name) => indexOf(name) === undefined))) {
      this.isBuiltWhole = true;
      return ir.assign((this.#whole ??= out.variable('any')), '??=', raw('task.recordAt(index)'));
    }
    // A step may read a field that an earlier one adds.
    const fieldOf = (name: string): Field =>
      optionalField(
        name,
        raw(`words[row + ${this.#slotOf(name)}] < 0`),
        this.#cell(out, name).code(out),
        needs.showsAbsence,
      );
    if (!this.#isArray) return ir.object(names.map(fieldOf));
    const cells = new Map(names.map((name) => [name, this.member(out, name).code(out)]));
    const length = Math.max(-1, ...names.map(Number)) + 1;
    return ir.array(Array.from({ length }, (_, i) => cells.get(String(i)) ?? ir.literal('')));
  }

  /** A date that is made apart from its whole row would not be the one that the row holds. */
  check(): void {
    if (this.isBuiltWhole && [...this.#dates.values()].some(({ isMade }) => isMade))
      throw new Unsupported('a date is used both on its own and in its row');
  }
}
