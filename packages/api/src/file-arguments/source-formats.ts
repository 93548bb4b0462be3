import { checkFunction, invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import type { ColumnTypes } from '../files/column-types.js';
import { checkCsvCombination, type CsvOptions } from '../files/csv-options.js';
import type { InputFormat } from '../files/extensions.js';
import { checkJsonCombination, type JsonOptions } from '../files/json-options.js';
import { checkRecord } from '../files/option-checks.js';
import type { HadoopFileOptions, ObjectFileOptions, SequenceFileOptions } from '../files/read-options.js';
import type { Driver } from '../plan/driver.js';
import type { SourceFormat } from '../plan/sources.js';
import { checkConf, readConf, shipCounter, withoutPackage } from './checks.js';

// Each function turns one reader's checked options into plain data, capturing the user's code among them.

function skipMalformedOf(
  driver: Driver,
  origin: Origin,
  { skipMalformed, rejects }: Pick<JsonOptions, 'skipMalformed' | 'rejects'>,
): ReturnType<typeof shipCounter> {
  if (skipMalformed !== undefined && rejects !== undefined)
    throw invalidArgument(
      origin,
      'skipMalformed',
      'left out when rejects is given, which counts too',
      skipMalformed,
    );
  return shipCounter(driver, origin, skipMalformed);
}

export function csvFormat(driver: Driver, origin: Origin, options: CsvOptions<ColumnTypes>): SourceFormat {
  checkCsvCombination(origin, options);
  return { ...options, format: 'csv', skipMalformed: skipMalformedOf(driver, origin, options) };
}

export function jsonFormat(driver: Driver, origin: Origin, options: JsonOptions): SourceFormat {
  checkJsonCombination(origin, options);
  return { ...options, format: 'json', skipMalformed: skipMalformedOf(driver, origin, options) };
}

function shipFunctions(
  driver: Driver,
  origin: Origin,
  option: string,
  functions: object,
): ReturnType<Driver['ship']> {
  for (const [name, fn] of Object.entries(checkRecord(origin, option, functions)))
    checkFunction(origin, `${option}['${name}']`, fn);
  return driver.ship(functions, origin);
}

export function sequenceFormat(driver: Driver, origin: Origin, options: SequenceFileOptions): SourceFormat {
  const { bigints, decoders } = options;
  return {
    format: 'sequence',
    bigints,
    decoders: decoders && shipFunctions(driver, origin, 'decoders', decoders),
  };
}

export function objectFormat(driver: Driver, origin: Origin, { classes }: ObjectFileOptions): SourceFormat {
  if (classes === undefined) return { format: 'object' };
  if (!Array.isArray(classes))
    return { format: 'object', classes: shipFunctions(driver, origin, 'classes', classes) };
  const named = classes.map(
    (item: () => unknown) => [checkFunction(origin, 'each class', item).name, item] as const,
  );
  const byName = Object.fromEntries(named);
  if (named.some(([name, item]) => byName[name] !== item))
    throw invalidArgument(origin, 'classes', 'of different names', classes);
  return { format: 'object', classes: driver.ship(byName, origin) };
}

export function hadoopFormat(
  driver: Driver,
  origin: Origin,
  options: Partial<HadoopFileOptions<string | InputFormat<unknown>>>,
): SourceFormat {
  const { inputFormat } = options;
  const conf = checkConf(origin, options.conf);
  if (typeof inputFormat === 'object' && typeof inputFormat?.read === 'function') {
    const splittable = inputFormat.splittable === true;
    return { format: 'custom', inputFormat: driver.ship(inputFormat, origin), splittable, conf };
  }
  switch (typeof inputFormat === 'string' ? withoutPackage(inputFormat) : undefined) {
    case 'text':
    case 'TextInputFormat':
      readConf(origin, conf, {});
      return { format: 'textPairs' };
    case 'keyValueText':
    case 'KeyValueTextInputFormat': {
      const { separator } = readConf(origin, conf, {
        separator: [
          'mapreduce.input.keyvaluelinerecordreader.key.value.separator',
          'key.value.separator.in.input.line',
        ],
      });
      return { format: 'textPairs', separator: separator || '\t' };
    }
    case 'sequence':
    case 'SequenceFileInputFormat':
      readConf(origin, conf, {});
      return { format: 'sequence' };
    default: {
      const expected =
        "'text', 'keyValueText', 'sequence', the Hadoop class of one, or an object with a read method";
      throw invalidArgument(origin, 'inputFormat', expected, inputFormat);
    }
  }
}
