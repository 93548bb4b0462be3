import { TsrddError } from '@tsrdd/api';
import { describeRecord, type ByKeySink, type LineSink, type TextPairSink } from '@tsrdd/api/internal';
import { AS_TEXT } from '@tsrdd/kernels/writing';
import { canBeName } from '../fs/paths.js';
import type { Attempt } from '../write/attempt.js';
import { isLeaf, type FormCells } from '../write/form-cells.js';
import { jsonProgram, line, literal, rowsTo } from '../write/line-programs.js';
import type { OutputStream } from '../write/output-stream.js';
import { pairOf, type RecordWriter, type WriteContext } from '../write/record-writer.js';
import { toJson } from '../write/stringify.js';
import { toText } from './to-text.js';

/** One harmless name for each text: what is not a letter, a digit or an inner `-`, `_` or `.` is percent-encoded. */
function directoryFor(text: string): string {
  const escape = (part: string): string =>
    Buffer.from(part).toString('hex').toUpperCase().replace(/../g, '%$&');
  const name = text.replace(/^[_.-]|\.$|[^\p{L}\p{M}\p{N}_.-]/gu, escape) || '%';
  if (canBeName(name) && !/\p{Cs}/u.test(text)) return name;
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `The key ${describeRecord(text)} is too long for a directory's name, or is not valid text.`,
  );
}

function byKeyWriter(attempt: Attempt, maxDepth: number): RecordWriter {
  const files = new Map<string, OutputStream>();
  return {
    add(record) {
      const [key, value] = pairOf(record);
      const text = toText(key, maxDepth);
      let file = files.get(text);
      if (file === undefined)
        files.set(text, (file = attempt.openCompressed(`${directoryFor(text)}/${attempt.partName}`)));
      file.write(`${toText(value, maxDepth)}\n`);
    },
  };
}

function arrayWriter(file: OutputStream, maxDepth: number): RecordWriter {
  let lead = '[\n';
  const addRows = rowsTo(file, (cells) => line([...literal(',\n'), ...jsonProgram(cells)], ''));
  return {
    addRows: (batch, from, to) => (lead === '[\n' ? from : addRows(batch, from, to)),
    add(record) {
      file.write(lead + toJson(record, maxDepth));
      lead = ',\n';
    },
    finish: () => file.write(lead === '[\n' ? '[]\n' : '\n]\n'),
  };
}

export function createWriter(
  attempt: Attempt,
  sink: LineSink | TextPairSink | ByKeySink,
  context: WriteContext,
): RecordWriter {
  const { maxDepth } = context.limits;
  if (sink.format === 'textByKey') return byKeyWriter(attempt, maxDepth);
  const file = attempt.openCompressed(attempt.partName);
  if (sink.format === 'json' && sink.layout === 'array') return arrayWriter(file, maxDepth);
  if (sink.format !== 'textPairs') {
    const convert = sink.format === 'json' ? toJson : toText;
    const programOf = (cells: FormCells): number[] =>
      line(sink.format === 'text' && isLeaf(cells) ? [AS_TEXT, cells.operand] : jsonProgram(cells));
    return {
      add: (record) => file.write(`${convert(record, maxDepth)}\n`),
      addRows: rowsTo(file, programOf),
    };
  }
  return {
    // As in Hadoop, a null half goes with its separator, and a pair of nulls has no line.
    add(record) {
      const halves = pairOf(record).filter((half) => half !== null && half !== undefined);
      if (halves.length > 0)
        file.write(`${halves.map((half) => toText(half, maxDepth)).join(sink.separator)}\n`);
    },
  };
}
