import type { ValueType } from '@tsrdd/records';
import type { Operator } from '@tsrdd/stage';

/** An operator in a stage that is being compiled, and those that feed it. */
export interface StageNode {
  operator: Operator;
  readonly inputs: StageNode[];
  /** Of files: their columns, if those are the same in all. */
  readonly header?: () => Promise<readonly string[] | undefined>;
  /** Of files: which of `fields` one of their first headers lacks. */
  readonly missingColumns?: (fields: readonly string[]) => Promise<readonly string[]>;
  /** Of files: some of their first records. */
  readonly firstRecords?: () => Promise<readonly unknown[]>;
  /** Of a shuffle: the types in which its partial states crossed. */
  readonly stateTypes?: readonly ValueType[];
  /** Of a shuffle: its partial states are rows that were picked. */
  readonly wasPicked?: boolean;
  /** Of a shuffle or a cache: as `Dataset.types`. */
  readonly storedTypes?: ReadonlyMap<string, number>;
}
