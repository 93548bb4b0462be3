import { invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import { checkChoice, checkConf, readConf, withoutPackage } from '../file-arguments/checks.js';
import { save, type Saving } from '../file-arguments/save.js';
import { checkCodec, type CodecName } from '../files/codecs.js';
import {
  WRITABLES,
  type HadoopSaveOptions,
  type SequenceSaveOptions,
  type WritableName,
} from '../files/write-options.js';
import { originOf } from '../origin.js';
import { planOf } from '../plan/plumbing.js';
import type { Pairs } from './arguments.js';

const HADOOP_OPTIONS = ['outputFormat', 'keyClass', 'valueClass', 'conf'] as const;

const COMPRESSION_KEYS = {
  compress: ['mapreduce.output.fileoutputformat.compress', 'mapred.output.compress'],
  codec: ['mapreduce.output.fileoutputformat.compress.codec', 'mapred.output.compression.codec'],
  type: ['mapreduce.output.fileoutputformat.compress.type', 'mapred.output.compression.type'],
} as const;

const TEXT_KEYS = {
  ...COMPRESSION_KEYS,
  separator: ['mapreduce.output.textoutputformat.separator', 'mapred.textoutputformat.separator'],
} as const;

function writableOf(origin: Origin, option: string, given: string | undefined): WritableName | undefined {
  const name = typeof given === 'string' ? given.replace(/^org\.apache\.hadoop\.io\./, '') : given;
  checkChoice<string>(origin, option, name, WRITABLES);
  return name as WritableName | undefined;
}

function classesOf(
  origin: Origin,
  options: SequenceSaveOptions,
): Partial<Record<`${'key' | 'value'}Class`, WritableName>> {
  return {
    keyClass: writableOf(origin, 'keyClass', options.keyClass),
    valueClass: writableOf(origin, 'valueClass', options.valueClass),
  };
}

/** As in Spark, the `codec` option outranks `conf`. */
function codecOf(
  origin: Origin,
  option: string | undefined,
  conf: { compress?: string; codec?: string; type?: string },
  fallback: CodecName,
): CodecName | undefined {
  checkChoice(origin, COMPRESSION_KEYS.compress[0], conf.compress, ['true', 'false']);
  checkChoice(origin, COMPRESSION_KEYS.type[0], conf.type, ['NONE', 'RECORD', 'BLOCK']);
  return checkCodec(origin, option ?? (conf.compress === 'true' ? (conf.codec ?? fallback) : undefined));
}

function hadoopFormat<K, V>(rdd: object, origin: Origin, options: HadoopSaveOptions<K, V>): Saving {
  const { outputFormat = 'text' } = options;
  const conf = checkConf(origin, options.conf);
  const classes = classesOf(origin, options);
  if (typeof outputFormat === 'object' && typeof outputFormat?.write === 'function')
    return { format: 'custom', outputFormat: planOf(rdd, origin).driver.ship(outputFormat, origin), conf };
  switch (typeof outputFormat === 'string' ? withoutPackage(outputFormat) : undefined) {
    case 'text':
    case 'TextOutputFormat': {
      const { separator = '\t', ...compression } = readConf(origin, conf, TEXT_KEYS);
      return { format: 'textPairs', separator, codec: codecOf(origin, options.codec, compression, 'gzip') };
    }
    case 'textByKey': {
      const compression = readConf(origin, conf, COMPRESSION_KEYS);
      return { format: 'textByKey', codec: codecOf(origin, options.codec, compression, 'gzip') };
    }
    case 'sequence':
    case 'SequenceFileOutputFormat': {
      const compression = readConf(origin, conf, COMPRESSION_KEYS);
      const codec = codecOf(origin, options.codec, compression, 'deflate');
      const type = compression.type ?? (options.codec === undefined ? 'RECORD' : 'BLOCK');
      return {
        format: 'sequence',
        ...classes,
        codec: type === 'NONE' ? undefined : codec,
        blocks: type === 'BLOCK',
      };
    }
    default: {
      const expected =
        "'text', 'sequence', the Hadoop class of one, 'textByKey', or an object with a write method";
      throw invalidArgument(origin, 'outputFormat', expected, outputFormat);
    }
  }
}

/** The methods of an RDD of pairs that write Hadoop's formats. */
export abstract class SequenceFileRDDFunctions {
  /**
   * Writes Hadoop SequenceFiles; with a codec, block-compressed ones.
   *
   * @example
   * await sc.parallelize([['a', 1]]).saveAsSequenceFile('counts', { codec: 'snappy', valueClass: 'LongWritable' });
   * await sc.sequenceFile('counts', { bigints: true }).collect(); // => [['a', 1n]]
   */
  async saveAsSequenceFile<K, V>(
    this: Pairs<K, V>,
    path: string,
    options?: SequenceSaveOptions,
  ): Promise<void> {
    const origin = originOf('saveAsSequenceFile');
    await save(this, origin, path, options, ['keyClass', 'valueClass'], (given) => ({
      format: 'sequence',
      ...classesOf(origin, given),
      blocks: true,
    }));
  }

  /**
   * Writes files named `part-00000` with one of Hadoop's output formats, or with one of your own.
   *
   * @example
   * await sc.parallelize([['uk', 'tea'], ['fr', 'wine']]).saveAsHadoopFile('drinks', { outputFormat: 'textByKey' });
   * await sc.textFile('drinks/uk').collect(); // => ['tea']
   */
  async saveAsHadoopFile<K, V>(
    this: Pairs<K, V>,
    path: string,
    options?: HadoopSaveOptions<NoInfer<K>, NoInfer<V>>,
  ): Promise<void> {
    const origin = originOf('saveAsHadoopFile');
    await save(this, origin, path, options, HADOOP_OPTIONS, (given) => hadoopFormat(this, origin, given));
  }

  /**
   * Like `saveAsHadoopFile`, with files named `part-r-00000`.
   *
   * @example
   * await sc.parallelize([['a', 1]], 1).saveAsNewAPIHadoopFile('tabs', { outputFormat: 'TextOutputFormat' });
   * await sc.textFile('tabs/part-r-00000').collect(); // => ['a\t1']
   */
  async saveAsNewAPIHadoopFile<K, V>(
    this: Pairs<K, V>,
    path: string,
    options?: HadoopSaveOptions<NoInfer<K>, NoInfer<V>>,
  ): Promise<void> {
    const origin = originOf('saveAsNewAPIHadoopFile');
    await save(this, origin, path, options, HADOOP_OPTIONS, (given) => ({
      ...hadoopFormat(this, origin, given),
      prefix: 'part-r-',
    }));
  }
}
