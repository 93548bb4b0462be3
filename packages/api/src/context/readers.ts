import { checkFunction, checkInteger, invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import { addFileSystem, checkPath, fileSystemsFor } from '../file-arguments/checks.js';
import {
  csvFormat,
  hadoopFormat,
  jsonFormat,
  objectFormat,
  sequenceFormat,
} from '../file-arguments/source-formats.js';
import type { ColumnTypes } from '../files/column-types.js';
import { CSV_OPTIONS, type AsArrays, type CsvOptions, type WithNulls } from '../files/csv-options.js';
import type { CsvCell, CsvRow } from '../files/csv-rows.js';
import { DELTA_OPTIONS, type DeltaOptions } from '../files/delta-options.js';
import type { FileSystem, InputFormat } from '../files/extensions.js';
import { JSON_OPTIONS, type JsonOptions } from '../files/json-options.js';
import { checkAll, type Checks } from '../files/option-checks.js';
import { PARQUET_OPTIONS, type ParquetOptions } from '../files/parquet-options.js';
import {
  HADOOP_FILE_OPTIONS,
  LINE_OPTIONS,
  OBJECT_FILE_OPTIONS,
  READ_OPTIONS,
  SEQUENCE_FILE_OPTIONS,
  TEXT_OPTIONS,
  type HadoopFileOptions,
  type JavaName,
  type LineOptions,
  type ObjectFileOptions,
  type Paths,
  type ReadOptions,
  type SequenceFileOptions,
  type TextOptions,
} from '../files/read-options.js';
import { originOf } from '../origin.js';
import type { Driver } from '../plan/driver.js';
import { idOfHandle } from '../plan/handles.js';
import { makeNode } from '../plan/plumbing.js';
import type { SourceFormat } from '../plan/sources.js';
import { RDD } from '../rdd/rdd.js';

const FILE_SYSTEM_METHODS = ['stat', 'list', 'read', 'create', 'mkdir', 'rename', 'delete'] as const;

/** The methods of a context that read files. Nothing is listed or opened until an action needs it. */
export abstract class FileReaders {
  readonly #driver: Driver;

  /** @internal */
  constructor(driver: Driver) {
    this.#driver = driver;
  }

  /**
   * The lines of files, directories and globs. The extension says whether a file is compressed.
   *
   * @example
   * await sc.parallelize(['to be', 'or not'], 2).saveAsTextFile('lines', { codec: 'gzip' });
   * await sc.textFile('lines/*.gz').collect(); // => ['to be', 'or not']
   */
  textFile(
    paths: Paths,
    options: LineOptions & { readonly withPath: true },
  ): RDD<[path: string, line: string]>;
  textFile(paths: Paths, options?: number | LineOptions): RDD<string>;
  textFile(paths: Paths, options?: number | LineOptions): RDD<string> | RDD<[string, string]> {
    return this.#read<string, LineOptions>(originOf('textFile'), paths, options, LINE_OPTIONS, (given) => ({
      ...given,
      format: 'text',
    }));
  }

  /**
   * Each file as one record: its whole path and its text.
   *
   * @example
   * await sc.parallelize(['a', 'b'], 1).saveAsTextFile('whole');
   * await sc.wholeTextFiles('whole').values().collect(); // => ['a\nb\n']
   */
  wholeTextFiles(paths: Paths, options?: number | TextOptions): RDD<[path: string, text: string]> {
    return this.#read(originOf('wholeTextFiles'), paths, options, TEXT_OPTIONS, (given) => ({
      ...given,
      format: 'wholeText',
    }));
  }

  /**
   * Each file as one record: its whole path and its bytes, as they are stored.
   *
   * @example
   * await sc.parallelize(['abc'], 1).saveAsTextFile('bytes');
   * await sc.binaryFiles('bytes').map(([, bytes]) => bytes.length).collect(); // => [4]
   */
  binaryFiles(paths: Paths, options?: number | ReadOptions): RDD<[path: string, bytes: Buffer]> {
    return this.#read(originOf('binaryFiles'), paths, options, READ_OPTIONS, () => ({ format: 'binary' }));
  }

  /**
   * Files cut into records of `recordLength` bytes.
   *
   * @example
   * await sc.parallelize(['ab', 'cd'], 1).saveAsTextFile('fixed');
   * await sc.binaryRecords('fixed', 3).map((bytes) => bytes[0]).collect(); // => [97, 99]
   */
  binaryRecords(paths: Paths, recordLength: number, options?: number | ReadOptions): RDD<Buffer> {
    const origin = originOf('binaryRecords');
    return this.#read(origin, paths, options, READ_OPTIONS, () => ({
      format: 'fixedLength',
      recordLength: checkInteger(origin, 'recordLength', recordLength, 1),
    }));
  }

  /**
   * The rows of CSV files, by default as objects of strings keyed by each file's header. `csvFile<T>` gives them a
   * type of your own, which is not checked and converts nothing: a cell is a string unless `types` says otherwise.
   *
   * @example
   * await sc.parallelize(['item;price', 'tea;2,5'], 1).saveAsTextFile('prices');
   * await sc.csvFile('prices', { types: { price: 'number' }, decimal: ',' }).collect(); // => [{ item: 'tea', price: 2.5 }]
   */
  csvFile<const C extends ColumnTypes = {}>(
    paths: Paths,
    options: CsvOptions<C> & AsArrays & WithNulls,
  ): RDD<(CsvCell<C> | null)[]>;
  csvFile<const C extends ColumnTypes = {}>(
    paths: Paths,
    options: CsvOptions<C> & AsArrays,
  ): RDD<CsvCell<C>[]>;
  csvFile<const C extends ColumnTypes = {}, Line extends string = string>(
    paths: Paths,
    options: CsvOptions<C> & WithNulls & { readonly lineField?: Line },
  ): RDD<CsvRow<C, null, Line>>;
  csvFile<const C extends ColumnTypes = {}, Line extends string = string>(
    paths: Paths,
    options?: number | (CsvOptions<C> & { readonly lineField?: Line }),
  ): RDD<CsvRow<C, never, Line>>;
  csvFile<T extends object>(paths: Paths, options?: number | CsvOptions<ColumnTypes>): RDD<T>;
  csvFile(paths: Paths, options?: number | CsvOptions<ColumnTypes>): RDD<unknown> {
    const origin = originOf('csvFile');
    return this.#read(origin, paths, options, CSV_OPTIONS, (given) => csvFormat(this.#driver, origin, given));
  }

  /**
   * The values of JSON Lines files, or the elements of files that hold one array. `T` is not checked.
   *
   * @example
   * await sc.parallelize(['{"id":1}', '{"id":2}'], 1).saveAsTextFile('events');
   * await sc.jsonFile<{ id: number }>('events').map((event) => event.id).sum(); // => 3
   */
  jsonFile<T = unknown>(paths: Paths, options?: number | JsonOptions): RDD<T> {
    const origin = originOf('jsonFile');
    return this.#read(origin, paths, options, JSON_OPTIONS, (given) =>
      jsonFormat(this.#driver, origin, given),
    );
  }

  /**
   * The rows of Parquet files, as plain objects with the columns of all the files. `T` is not checked.
   *
   * @example
   * await sc.parallelize([{ id: 1, tags: ['new'] }, { id: 2 }]).saveAsParquetFile('items');
   * await sc.parquetFile('items').collect(); // => [{ id: 1, tags: ['new'] }, { id: 2, tags: null }]
   */
  parquetFile<T = Record<string, unknown>>(paths: Paths, options?: number | ParquetOptions): RDD<T> {
    return this.#read(originOf('parquetFile'), paths, options, PARQUET_OPTIONS, (given) => ({
      ...given,
      format: 'parquet',
    }));
  }

  /**
   * The rows of Arrow IPC files and streams, as `parquetFile` would give them. `T` is not checked.
   *
   * @example
   * await sc.parallelize([{ id: 1, name: 'tea' }]).saveAsArrowFile('items');
   * await sc.arrowFile('items', { columns: ['name'] }).collect(); // => [{ name: 'tea' }]
   */
  arrowFile<T = Record<string, unknown>>(paths: Paths, options?: number | ParquetOptions): RDD<T> {
    return this.#read(originOf('arrowFile'), paths, options, PARQUET_OPTIONS, (given) => ({
      ...given,
      format: 'arrow',
    }));
  }

  /**
   * The rows of a Delta Lake table, as its log defines them and as `parquetFile` would give them. `T` is not checked.
   *
   * @example
   * const before = sc.deltaTable<{ amount: number }>('s3://lake/sales', { version: 41 });
   * const amounts = before.map((sale) => sale.amount);
   */
  deltaTable<T = Record<string, unknown>>(path: string, options?: number | DeltaOptions): RDD<T> {
    const origin = originOf('deltaTable');
    return this.#read(origin, checkPath(origin, path), options, DELTA_OPTIONS, (given) => ({
      ...given,
      format: 'delta',
    }));
  }

  /**
   * The pairs of Hadoop SequenceFiles. `K` and `V` are not checked.
   *
   * @example
   * await sc.parallelize([['a', 1]]).saveAsSequenceFile('pairs');
   * await sc.sequenceFile<string, number>('pairs').collect(); // => [['a', 1]]
   */
  sequenceFile<K = unknown, V = unknown>(paths: Paths, options?: number | SequenceFileOptions): RDD<[K, V]> {
    const origin = originOf('sequenceFile');
    return this.#read(origin, paths, options, SEQUENCE_FILE_OPTIONS, (given) =>
      sequenceFormat(this.#driver, origin, given),
    );
  }

  /**
   * The records that `saveAsObjectFile` or `checkpoint` wrote. No code in a file is ever run, so instances
   * need their `classes`.
   *
   * @example
   * await sc.parallelize([new Set([1n])]).saveAsObjectFile('sets');
   * await sc.objectFile<Set<bigint>>('sets').collect(); // => [new Set([1n])]
   */
  objectFile<T = unknown>(paths: Paths, options?: number | ObjectFileOptions): RDD<T> {
    const origin = originOf('objectFile');
    return this.#read(origin, paths, options, OBJECT_FILE_OPTIONS, (given) =>
      objectFormat(this.#driver, origin, given),
    );
  }

  /**
   * Reads with one of Hadoop's input formats, or with one of your own.
   *
   * @example
   * await sc.parallelize(['ab', 'cd'], 1).saveAsTextFile('offsets');
   * await sc.hadoopFile('offsets', { inputFormat: 'text' }).collect(); // => [[0, 'ab'], [3, 'cd']]
   */
  hadoopFile<T>(paths: Paths, options: HadoopFileOptions<InputFormat<T>>): RDD<T>;
  hadoopFile(
    paths: Paths,
    options: HadoopFileOptions<'text' | JavaName<'input', 'TextInputFormat'>>,
  ): RDD<[offset: number, line: string]>;
  hadoopFile(
    paths: Paths,
    options: HadoopFileOptions<'keyValueText' | JavaName<'input', 'KeyValueTextInputFormat'>>,
  ): RDD<[string, string]>;
  hadoopFile<K = unknown, V = unknown>(
    paths: Paths,
    options: HadoopFileOptions<'sequence' | JavaName<'input', 'SequenceFileInputFormat'>>,
  ): RDD<[K, V]>;
  hadoopFile(paths: Paths, options: HadoopFileOptions<string | InputFormat<unknown>>): RDD<unknown> {
    const origin = originOf('hadoopFile');
    return this.#read(origin, paths, options, HADOOP_FILE_OPTIONS, (given) =>
      hadoopFormat(this.#driver, origin, given),
    );
  }

  /**
   * Sends paths that start with `scheme://` to `fileSystem`, from now on. It travels to workers like a closure.
   *
   * @example
   * const refuse = async (): Promise<never> => { throw new Error('read-only'); };
   * sc.registerFileSystem('echo', {
   *   stat: async (path) => ({ path, size: path.length, isDirectory: false }),
   *   read: (path, start, end) => [Buffer.from(path).subarray(start, end)],
   *   list: refuse, create: refuse, mkdir: refuse, rename: refuse, delete: refuse,
   * });
   * await sc.textFile('echo://hello').collect(); // => ['echo://hello']
   */
  registerFileSystem(scheme: string, fileSystem: FileSystem): void {
    const origin = originOf('registerFileSystem');
    if (typeof scheme !== 'string' || !/^[a-z][a-z0-9+.-]+$/.test(scheme) || scheme === 'file')
      throw invalidArgument(origin, 'scheme', "a lower-case name such as 'gs', other than 'file'", scheme);
    for (const method of FILE_SYSTEM_METHODS)
      checkFunction(origin, `fileSystem.${method}`, fileSystem?.[method]);
    addFileSystem(this.#driver, scheme, this.#driver.ship(fileSystem, origin));
  }

  #read<T, O extends ReadOptions>(
    origin: Origin,
    given: Paths,
    optionsOrCount: number | O | undefined,
    checks: Checks<NoInfer<O>>,
    formatOf: (options: Partial<O>) => SourceFormat,
  ): RDD<T> {
    const driver = this.#driver;
    const paths = [given].flat().map((path) => checkPath(origin, path));
    const object =
      typeof optionsOrCount === 'number' ? ({ minPartitions: optionsOrCount } as O) : optionsOrCount;
    const options = checkAll<O>(origin, object, checks);
    const { minPartitions, recursive, combineFiles } = options;
    const fileSystems = fileSystemsFor(driver, paths);
    const rejects = idOfHandle(driver, origin, 'rejects', (options as LineOptions).rejects);
    const source = {
      ...formatOf(options),
      paths,
      minPartitions,
      recursive,
      combineFiles,
      fileSystems,
      rejects,
    };
    return new RDD({ driver, node: makeNode(driver, origin, { kind: 'files', source }, []) });
  }
}
