import { Value } from '../rewrite/values.js';

/** A row of a table. */
export abstract class Row extends Value {
  readonly type = 'object';
  override readonly noun = 'the row';
  /** All its fields, if they are known. */
  abstract readonly names: readonly string[] | undefined;

  override allNames(): readonly string[] | undefined {
    return this.names;
  }
}
