import { TsrddError } from '@tsrdd/api';
import type { InputFile } from '../../read/input-file.js';

/** The file is valid, but holds something that cannot be read as asked. The message follows the column's name. */
export class UnreadableColumn extends Error {
  readonly code: 'MALFORMED_INPUT' | 'LIMIT_EXCEEDED';

  constructor(message: string, code: UnreadableColumn['code'] = 'MALFORMED_INPUT') {
    super(message);
    this.code = code;
  }
}

export function unknownFeature(what: string): UnreadableColumn {
  return new UnreadableColumn(`uses ${what}, which tsrdd cannot read`);
}

/** Names the file and the place, such as a column. Decoders index past their input when it is damaged. */
export function explain(error: unknown, file: InputFile, place: string): unknown {
  if (error instanceof TsrddError || !(error instanceof Error)) return error;
  if (error instanceof UnreadableColumn)
    return new TsrddError(error.code, `${file.path}: ${place} ${error.message}.`);
  const problem = error instanceof RangeError ? 'a length or an offset is out of range' : error.message;
  return file.malformed(`is damaged in ${place}: ${problem}.`, error);
}
