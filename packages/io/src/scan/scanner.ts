// Gives the blocks of a text file as batches. The plain reader decides whatever is unusual, and alone words errors.
import { INPUT_SIZE } from '@tsrdd/kernels/constants';
import type { ReadContext } from '../read/input-file.js';
import type { LineBlock, LineParser } from '../read/line-parser.js';
import { withPlaces, type PlacedFile } from '../read/places.js';
import type { Chunk, Request } from '../read/request.js';
import { planOf, type ScanPlan } from './plan.js';
import { ScannedBatch } from './scanned-batch.js';

/** Call only where the kernels have SIMD. */
export function withScanner(context: ReadContext): ReadContext {
  return { ...context, scan: (parser, file) => scanning(parser, file, context) };
}

function scanning(parser: LineParser, file: PlacedFile, { request, limits }: ReadContext): LineParser<Chunk> {
  const { layout } = parser;
  const plans = new Map<Request, ScanPlan | undefined>();
  const scan = (lines: LineBlock, mayBeUnusual: boolean): ScannedBatch | undefined => {
    const wanted = request!();
    const isTooLong = lines.bytes.length >= Math.min(INPUT_SIZE, limits.maxLineLength);
    if (wanted === undefined || parser.isMidRecord || isTooLong) return undefined;
    if (!plans.has(wanted)) plans.set(wanted, planOf(wanted, layout!));
    const plan = plans.get(wanted);
    if (plan === undefined || (layout!.format === 'csv' && !layout!.isPlain(lines.bytes))) return undefined;
    const batch = ScannedBatch.of(lines, plan, parser, mayBeUnusual);
    return batch && withPlaces(batch, (row) => ({ file, offset: batch.offsetOf(row), after: 0 }));
  };
  /** Each offer that is turned down is wasted, so twice as many as last time are then passed over. */
  let [passed, toPass] = [0, 0];
  return {
    get isMidRecord() {
      return parser.isMidRecord;
    },
    parse(given) {
      const lines = layout!.format === 'csv' ? layout!.belowHeader(given) : given;
      return scan(lines, true) ?? parser.parse(lines);
    },
    parseIfUsual(lines) {
      if (passed++ < toPass) return undefined;
      const batch = scan(lines, false);
      [passed, toPass] = [0, batch ? 0 : 2 * toPass + 1];
      return batch;
    },
    finish: () => parser.finish?.() ?? [],
  };
}
