// Gives an error the record that it is about.
import type { RecordSource, TsrddError } from '@tsrdd/api';
import { showsRecords, type ClassTable } from '@tsrdd/api/internal';
import { decodeForms, type FailedRecord } from '@tsrdd/stage';

const PARTIAL = ' (fields that the job does not read may be missing; optimize: false keeps them)';

const failed = new WeakMap<TsrddError, FailedRecord>();

export function failedRecordOf(error: TsrddError): FailedRecord | undefined {
  return failed.get(error);
}

export function withRecord(
  error: TsrddError,
  record: FailedRecord | undefined,
  classes: ClassTable,
): TsrddError {
  if (record === undefined) return error;
  failed.set(error, record);
  // Not enumerable, so that printing the error does not print all of it.
  Object.defineProperty(error, 'record', {
    value: decodeForms(record.forms, classes)[0],
    configurable: true,
  });
  if (showsRecords()) addLine(error, `record: ${record.shown}${record.mayBePartial ? PARTIAL : ''}`);
  return withSource(error, record.source);
}

export function withSource(error: TsrddError, source: RecordSource | undefined): TsrddError {
  if (source === undefined) return error;
  const { file, line, row } = source;
  addLine(error, `from: ${file}, ${line === undefined ? `row ${row}` : `line ${line}`}`);
  return Object.assign(error, { source });
}

function addLine(error: TsrddError, line: string): void {
  const message = `${error.message}\n  ${line}`;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
}
