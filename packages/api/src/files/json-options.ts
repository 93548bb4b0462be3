import { invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import type { Accumulator } from '../types.js';
import { checkedLater, checkStrings, checkText, oneOf, type Checks } from './option-checks.js';
import {
  ROW_OPTIONS,
  TABLE_OPTIONS,
  TEXT_OPTIONS,
  type RowOptions,
  type TableOptions,
  type TextOptions,
} from './read-options.js';

export interface JsonOptions extends TextOptions, TableOptions, RowOptions {
  /** A value on each line, one array of them, or objects that span lines. By default it is told from the files. */
  readonly layout?: 'lines' | 'array' | 'documents';
  /** Reads the elements of the array at this dotted path, such as `'data.items'`, in a document of any size. */
  readonly at?: string;
  /**
   * `true` gives a bigint for an integer that a number cannot hold, instead of failing. The fields in a list of
   * dotted paths are bigints however small, so that they match in a join.
   */
  readonly bigints?: boolean | readonly string[];
  /** Skips malformed lines or elements instead of failing, and adds their number to this accumulator. */
  readonly skipMalformed?: Accumulator<number>;
}

export const JSON_OPTIONS: Checks<JsonOptions> = {
  ...TEXT_OPTIONS,
  ...TABLE_OPTIONS,
  ...ROW_OPTIONS,
  layout: oneOf('lines', 'array', 'documents'),
  at: checkText,
  bigints: (origin, name, value) => (typeof value === 'boolean' ? value : checkStrings(origin, name, value)),
  skipMalformed: checkedLater,
};

/** What no option's own check can see. */
export function checkJsonCombination(origin: Origin, { at, layout }: JsonOptions): void {
  if (at !== undefined && layout !== undefined)
    throw invalidArgument(origin, 'layout', 'left out when at is given', layout);
}
