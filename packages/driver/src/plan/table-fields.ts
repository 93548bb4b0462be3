// The fields that the rows of a source have, where its files say: in a CSV header, or in a schema.
import type { Origin } from '@tsrdd/api';
import type { PlanNode } from '@tsrdd/api/internal';
import type { FieldLists } from '@tsrdd/io';

const tables = new WeakMap<PlanNode, TableFields>();
const derived = new WeakSet<PlanNode>();

export class TableFields {
  readonly origin: Origin;
  /** Of the files that have been read so far. */
  readonly names = new Set<string>();
  /** There are too many files to read them all. */
  readonly isSample: boolean;
  readonly #lists: FieldLists['lists'];

  constructor(origin: Origin, { lists, isSample }: FieldLists) {
    this.origin = origin;
    this.isSample = isSample;
    this.#lists = lists;
  }

  /** Reads only as many files as it takes to find the field. True as well if no file says what it has. */
  async mayHave(name: string): Promise<boolean> {
    while (!this.names.has(name)) {
      const { done, value } = await this.#lists.next();
      if (done) return this.names.size === 0 || this.names.has(name);
      for (const own of value) this.names.add(own);
    }
    return true;
  }
}

export function noteFields(node: PlanNode, lists: FieldLists | undefined): void {
  if (lists !== undefined) tables.set(node, new TableFields(node.origin, lists));
}

export function fieldsOf(node: PlanNode): TableFields | undefined {
  return tables.get(node);
}

/** Call it for each node, after its parents. */
export function noteDerived(node: PlanNode): void {
  if (node.parents.some(holdsTableRows)) derived.add(node);
}

/** Whether it is such a source, or is made from one. */
export function holdsTableRows(node: PlanNode): boolean {
  return tables.has(node) || derived.has(node);
}
