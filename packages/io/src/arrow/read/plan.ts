// On the driver: reads the header of every batch, makes one table of the files, and cuts it into splits.
import { TsrddError } from '@tsrdd/api';
import type { ParquetSource } from '@tsrdd/api/internal';
import type { Field } from '@uwdata/flechette';
import { Type } from '@uwdata/flechette/src/constants.js';
import { Damage } from '../../bytes/byte-reader.js';
import { mapConcurrently } from '../../concurrently.js';
import { explain } from '../../parquet/read/faults.js';
import { HAS_NULLS, HAS_VALUES } from '../../parquet/read/footer.js';
import { leavesOf, type Group, type SchemaNode } from '../../parquet/read/schema.js';
import { tableOf, type TableFile } from '../../parquet/read/table.js';
import type { InputFile } from '../../read/input-file.js';
import type { Cut } from '../../read/reader.js';
import { arraysOf, type ArrowArray, type ArrowBuffer } from './arrays.js';
import { SMALL_BODY } from './buffers.js';
import {
  CONTINUATION,
  footerOf,
  HEADER_SIZE,
  MAGIC,
  messageAt,
  schemaIn,
  type EncodedSchema,
  type Message,
} from './messages.js';
import { schemaOf } from './schema.js';
import { Window } from './window.js';

const OTHER_FORMATS: Readonly<Record<string, string | undefined>> = {
  PAR1: 'is a Parquet file, not Arrow. Read it with parquetFile.',
  FEA1: 'is in the first version of Feather, which is not Arrow IPC, and which tsrdd cannot read.',
};
const UNREAD: ArrowBuffer = { slice: () => Promise.reject(new RangeError()) };

/** The message at `start`: a dictionary, or else the rows of a batch from `from` up to `to`. */
export type Step = readonly [start: number] | readonly [start: number, from: number, to: number];

export interface SplitLayout {
  /** With the fields of the whole table. */
  readonly schema: Group;
  readonly encoded: EncodedSchema;
  readonly steps: readonly Step[];
  /** The number in the file of its first row. */
  readonly firstRow: number;
  /** Where its last batch ends, if they are all small enough to be fetched whole. */
  readonly smallUntil: number | undefined;
}

/** What the driver keeps of a message. */
type Entry =
  | { readonly start: number; readonly id: number; readonly isDelta: boolean }
  | {
      readonly start: number;
      readonly rows: number;
      readonly end: number;
      readonly size: number;
      readonly isCompressed: boolean;
    };

interface Index extends TableFile {
  readonly encoded: EncodedSchema;
  readonly entries: readonly Entry[];
}

function noteContents(
  contents: Uint8Array,
  { type, length, nullCount, children }: ArrowArray,
  node: SchemaNode,
): void {
  const isEncoded = type.typeId === Type.Dictionary || type.typeId === Type.RunEndEncoded;
  if (node.kind === 'leaf' || isEncoded) {
    const flags = (nullCount > 0 || isEncoded ? HAS_NULLS : 0) | (nullCount < length ? HAS_VALUES : 0);
    for (const { column } of leavesOf(node))
      contents[column] |= type.typeId === Type.Null ? HAS_NULLS : flags;
  } else if (node.kind === 'group') {
    for (const [i, [, field]] of node.fields.entries()) noteContents(contents, children[i], field);
  } else if (node.kind !== 'missing') {
    const items = node.kind === 'map' ? children[0].children : children;
    for (const [i, item] of node.items.entries()) noteContents(contents, items[i], item);
  }
}

/** Reads the indexes of one table, whose files share their schemas. */
class IndexReader {
  readonly #schemas = new Map<string, { schema: Group; encoded: EncodedSchema }>();

  async read(file: InputFile): Promise<Index> {
    try {
      const window = new Window(file, HEADER_SIZE);
      const head = await window.slice(0, Math.min(file.size, 8));
      if (head.toString('latin1').startsWith(MAGIC)) return await this.#ofFile(window);
      return await this.#ofStream(window, await firstMessage(window, head));
    } catch (error) {
      throw explain(error, file, 'its metadata');
    }
  }

  async #ofFile(window: Window): Promise<Index> {
    const { schema, dictionaries, batches } = await footerOf(window);
    const index = this.#start(schema);
    const entries = await mapConcurrently(
      [...[...dictionaries, ...batches].entries()],
      async ([i, block]) => {
        const message = await messageAt(window, block.offset);
        if (
          message?.kind !== (i < dictionaries.length ? 'dictionary' : 'records') ||
          message.end - message.body !== block.bodyLength
        )
          throw new Damage('the footer does not agree with the batches');
        return index.entryOf(message);
      },
    );
    if (new Set(entries.map(({ start }) => start)).size < entries.length)
      throw new Damage('the footer lists a batch twice');
    return index.finish(entries);
  }

  async #ofStream(window: Window, first: Message & { kind: 'schema' }): Promise<Index> {
    const { file } = window;
    const index = this.#start(first.schema);
    const entries: Entry[] = [];
    let at = first.end;
    for (let message; at < file.size && (message = await messageAt(window, at)); at = message.end)
      entries.push(index.entryOf(message));
    if (at === file.size)
      file.warn(
        `${file.path} lacks the mark that ends an Arrow stream, so its writer may not have finished.`,
      );
    else if (file.size - at > 8) throw new Damage('more follows the end of the stream');
    return index.finish(entries);
  }

  #start(own: EncodedSchema): { entryOf(message: Message): Entry; finish(entries: Entry[]): Index } {
    const { fields } = schemaIn(own);
    const { schema, encoded } = this.#shared(fields, own);
    const contents = new Uint8Array(leavesOf(schema).length);
    return {
      entryOf(message) {
        const { start, body, end } = message;
        if (message.kind === 'schema') throw new Damage('it has a second schema');
        if (message.kind === 'dictionary')
          return { start, id: message.dictionary.id, isDelta: message.dictionary.isDelta };
        const { batch, version } = message;
        for (const [i, array] of arraysOf(fields, batch, version, () => UNREAD).entries())
          noteContents(contents, array, schema.fields[i][1]);
        return {
          start,
          rows: batch.length ?? 0,
          size: end - body,
          end,
          isCompressed: Boolean(batch.compression),
        };
      },
      finish: (entries) => {
        const groups = entries.filter((entry) => 'rows' in entry && entry.rows > 0);
        return { schema, encoded, contents, groups, index: undefined, entries };
      },
    };
  }

  #shared(fields: readonly Field[], encoded: EncodedSchema): { schema: Group; encoded: EncodedSchema } {
    const schema = schemaOf(fields);
    const key = JSON.stringify([schema, fields]);
    if (!this.#schemas.has(key)) this.#schemas.set(key, { schema, encoded });
    return this.#schemas.get(key)!;
  }
}

/** A stream has no mark of its own. Old ones begin with just the length of their schema. */
async function firstMessage(window: Window, head: Buffer): Promise<Message & { kind: 'schema' }> {
  const { file } = window;
  const isMarked = head.length >= 4 && head.readInt32LE() === CONTINUATION;
  const message = await messageAt(window, 0).catch((error: unknown) => {
    if (isMarked || error instanceof TsrddError) throw error;
  });
  if (message?.kind === 'schema') return message;
  throw file.malformed(
    OTHER_FORMATS[head.toString('latin1', 0, 4)] ??
      `is not an Arrow file or stream: it ${file.size === 0 ? 'is empty' : 'does not begin with a schema'}.`,
  );
}

/** Each batch goes to the split in which its middle lies. A large one is cut by rows, unless it is compressed. */
function cutsOf({ encoded, entries }: Index, schema: Group, splitSize: number): Cut[] {
  const cuts = new Map<
    number,
    { start: number; end: number; layout: SplitLayout & { steps: Step[]; smallUntil: number | undefined } }
  >();
  /** By id, the messages that make up each dictionary so far. */
  const dictionaries = new Map<number, Step[]>();
  let arrived: Step[] = [];
  let [at, firstRow] = [0, 0];
  for (const entry of entries) {
    if ('id' in entry) {
      if (!entry.isDelta || !dictionaries.has(entry.id)) dictionaries.set(entry.id, []);
      dictionaries.get(entry.id)!.push([entry.start]);
      arrived.push([entry.start]);
      continue;
    }
    const { start, rows, size, isCompressed } = entry;
    const pieces = Math.min(rows, isCompressed ? 1 : Math.max(1, Math.round(size / splitSize)));
    for (let piece = 0; piece < pieces; piece++) {
      const share = (whole: number, part: number): number => Math.floor((whole * part) / pieces);
      const length = share(size, piece + 1) - share(size, piece);
      const split = Math.floor((at + length / 2) / splitSize);
      const needed = cuts.has(split) ? arrived : [...dictionaries.values()].flat();
      const cut = cuts.get(split) ?? {
        start: at,
        end: at,
        layout: { schema, encoded, steps: [], firstRow, smallUntil: 0 },
      };
      for (const step of needed) cut.layout.steps.push(step);
      cut.layout.steps.push([start, share(rows, piece), share(rows, piece + 1)]);
      const { smallUntil } = cut.layout;
      cut.layout.smallUntil =
        smallUntil === undefined || size > SMALL_BODY ? undefined : Math.max(smallUntil, entry.end);
      cuts.set(split, cut);
      cut.end = at += length;
      firstRow += share(rows, piece + 1) - share(rows, piece);
      arrived = [];
    }
  }
  return [...cuts.values()];
}

/** The splits of each file, each with a `SplitLayout`. */
export async function planFiles(
  files: readonly InputFile[],
  splitSize: number,
  source: ParquetSource,
): Promise<Cut[][]> {
  const reader = new IndexReader();
  const indexes = await mapConcurrently(files, (file) => reader.read(file));
  const { schemas, columns: all } = tableOf(files, indexes, source);
  // A loop gets a group only whole. Its fields do not show where it is null, as Parquet's do.
  const columns = all.map((column) => ({
    ...column,
    fields: undefined,
    hasNulls: column.hasNulls || column.holds === 'object',
  }));
  return indexes.map((index, i) => cutsOf(index, schemas[i], splitSize).map((cut) => ({ ...cut, columns })));
}
