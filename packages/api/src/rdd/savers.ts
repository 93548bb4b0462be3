import { checkOptions, invalidArgument } from '../checks.js';
import { arrowSink } from '../file-arguments/arrow.js';
import { checkFlags } from '../file-arguments/checks.js';
import { parquetSink } from '../file-arguments/parquet.js';
import { save } from '../file-arguments/save.js';
import type { ArrowSaveOptions, ToArrowOptions } from '../files/arrow-options.js';
import type { ParquetSaveOptions } from '../files/parquet-options.js';
import { checkDialect } from '../files/csv-options.js';
import { checkNames, oneOf } from '../files/option-checks.js';
import type {
  CsvSaveOptions,
  JsonSaveOptions,
  SaveOptions,
  TextSaveOptions,
} from '../files/write-options.js';
import { originOf } from '../origin.js';
import type { Operation } from '../plan/operations.js';
import { act, makeNode, planOf, type HasPlan, type Plan } from '../plan/plumbing.js';
import type { RDD } from './rdd.js';

const TABLE_OPTIONS = ['single', 'partitionBy', 'mode', 'fileSize'] as const;

/**
 * The methods that write an RDD to a new directory: a file for each partition, and `_SUCCESS` once all are
 * there. Some can write a `single` file instead, or with `mode` add to a table that exists.
 */
export abstract class FileSavers<T> {
  /**
   * Writes each record as a line. Arrays and plain objects are written as JSON.
   *
   * @example
   * await sc.range(0, 3).saveAsTextFile('numbers');
   * await sc.textFile('numbers').collect(); // => ['0', '1', '2']
   */
  async saveAsTextFile(path: string, options?: TextSaveOptions): Promise<void> {
    await save(this, originOf('saveAsTextFile'), path, options, ['single', 'mode', 'fileSize'], () => ({
      format: 'text',
    }));
  }

  /**
   * Writes objects or arrays as CSV rows. `csvFile` gives back the same strings.
   *
   * @example
   * await sc.parallelize([{ name: '=1+1', n: -5 }]).saveAsCsvFile('rows');
   * await sc.csvFile('rows').collect(); // => [{ name: '=1+1', n: '-5' }]
   */
  async saveAsCsvFile(path: string, options?: CsvSaveOptions): Promise<void> {
    const origin = originOf('saveAsCsvFile');
    await save(
      this,
      origin,
      path,
      options,
      ['delimiter', 'quote', 'escape', 'columns', 'header', 'guardFormulas', ...TABLE_OPTIONS],
      (given) => {
        checkFlags(origin, given, ['header', 'guardFormulas']);
        const { delimiter = ',', columns, header = true, guardFormulas = true } = given;
        return {
          format: 'csv',
          ...checkDialect(origin, { ...given, delimiter }),
          delimiter,
          columns: columns === undefined ? undefined : checkNames(origin, 'columns', columns),
          header,
          guardFormulas,
          stated:
            given.mode &&
            Object.keys(given).filter((name) => given[name as keyof typeof given] !== undefined),
        };
      },
    );
  }

  /**
   * Writes JSON Lines. A value that JSON cannot hold, such as `NaN` or a `Map`, is an error.
   *
   * @example
   * await sc.parallelize([['a', 1]]).saveAsJsonFile('json');
   * await sc.jsonFile('json').collect(); // => [['a', 1]]
   */
  async saveAsJsonFile(path: string, options?: JsonSaveOptions): Promise<void> {
    const origin = originOf('saveAsJsonFile');
    await save(this, origin, path, options, ['layout', ...TABLE_OPTIONS], ({ layout = 'lines', single }) => {
      if (layout === 'array' && !single)
        throw invalidArgument(origin, 'layout', "'lines' unless single is set", layout);
      return { format: 'json', layout: oneOf('lines', 'array')(origin, 'layout', layout) };
    });
  }

  /**
   * Writes objects as the rows of Parquet files. A value that its column cannot hold exactly is an error.
   *
   * @example
   * const schema = { item: 'string', price: 'decimal(9,2)', tags: ['string'] } as const;
   * await sc.parallelize([{ item: 'tea', price: 2.5, tags: [] }]).saveAsParquetFile('stock', { schema });
   * await sc.parquetFile('stock').collect(); // => [{ item: 'tea', price: '2.50', tags: [] }]
   */
  async saveAsParquetFile(path: string, options?: ParquetSaveOptions): Promise<void> {
    const origin = originOf('saveAsParquetFile');
    await save(this, origin, path, options, ['schema', 'round', 'rowGroupSize', ...TABLE_OPTIONS], (given) =>
      parquetSink(origin, given),
    );
  }

  /**
   * Writes objects as the rows of Arrow IPC files, with the types of `saveAsParquetFile`.
   *
   * @example
   * await sc.parallelize([{ id: 1, embedding: Float32Array.of(0.5, 2) }]).saveAsArrowFile('vectors');
   * await sc.arrowFile('vectors').collect(); // => [{ id: 1, embedding: [0.5, 2] }]
   */
  async saveAsArrowFile(path: string, options?: ArrowSaveOptions): Promise<void> {
    const origin = originOf('saveAsArrowFile');
    await save(
      this,
      origin,
      path,
      options,
      ['schema', 'round', 'single', 'partitionBy', 'fileSize'],
      (given) => arrowSink(origin, given),
    );
  }

  /**
   * The rows that `saveAsArrowFile` would write, as one Arrow IPC stream in memory, within `maxResultSize`.
   *
   * @example
   * const stream = await sc.parallelize([{ city: 'Oslo', sales: 3 }]).toArrow();
   * stream instanceof Uint8Array; // => true
   */
  async toArrow(options?: ToArrowOptions): Promise<Uint8Array> {
    const origin = originOf('toArrow');
    const { signal, ...typing } = checkOptions(origin, options, ['schema', 'round', 'signal']);
    return act(this, origin, { kind: 'encode', format: arrowSink(origin, typing) }, { signal });
  }

  /**
   * Writes any records exactly, in tsrdd's own checksummed format, for `objectFile`.
   *
   * @example
   * await sc.parallelize([new Date(0)]).saveAsObjectFile('dates');
   * await sc.objectFile('dates').collect(); // => [new Date(0)]
   */
  async saveAsObjectFile(path: string, options?: SaveOptions): Promise<void> {
    await save(this, originOf('saveAsObjectFile'), path, options, [], () => ({ format: 'object' }));
  }

  /**
   * Writes object files, and resolves to an RDD that reads them: the same partitions and partitioner, with
   * no lineage.
   *
   * @example
   * const saved = await sc.parallelize([['a', 1]]).groupByKey(2).checkpoint('groups');
   * await saved.getPartitioner(); // => new HashPartitioner(2)
   */
  async checkpoint(this: HasPlan<T>, path: string, options?: SaveOptions): Promise<RDD<T>> {
    const origin = originOf('checkpoint');
    const { driver } = planOf(this, origin);
    const op: Operation = await save(this, origin, path, options, [], () => ({ format: 'checkpoint' }));
    const Restored = this.constructor as new (plan: Plan) => RDD<T>;
    return new Restored({ driver, node: makeNode(driver, origin, op, []) });
  }
}
