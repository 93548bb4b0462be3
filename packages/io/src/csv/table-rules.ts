// Files that join a CSV table get its dialect, and its header or the lack of one.
import { TsrddError } from '@tsrdd/api';
import { describe, type CsvSink, type CsvSource, type FileSink } from '@tsrdd/api/internal';
import type { TableFile, TableRules } from '../format.js';
import type { Provenance } from '../read/manifest.js';
import { tableOf } from './siblings.js';
import type { CsvHead } from './head.js';

type Sink = FileSink<CsvSink>;

const STYLE = ['delimiter', 'quote', 'escape', 'header', 'guardFormulas'] as const;
type Style = Pick<Sink, (typeof STYLE)[number]>;

function styleOf({
  delimiter = ',',
  quote = '"',
  escape,
  header = true,
  guardFormulas = true,
}: Partial<Style>): Style {
  return { delimiter, quote, escape: escape ?? (quote || undefined), header, guardFormulas };
}

function refuse({ path }: Sink, problem: string): never {
  throw new TsrddError('INVALID_ARGUMENT', `The CSV table ${path} ${problem}`);
}

/** Another program's file is read as the save's own options say, and with a reader's guesses otherwise. */
function topOf(
  { file, provenance }: TableFile,
  { stated = [], delimiter, quote, escape, header }: Sink,
): Promise<CsvHead | undefined> {
  const given = { delimiter: stated.includes('delimiter') ? delimiter : undefined, quote, escape, header };
  const source = { format: 'csv', ...(provenance ? { header: provenance.header } : given) } as CsvSource;
  return tableOf({ file, layout: provenance }, source);
}

function inStyleOf(sink: Sink, { dialect }: CsvHead, provenance: Provenance | undefined): Sink {
  if (provenance === undefined) return { ...sink, delimiter: dialect.delimiter };
  const [wanted, found] = [styleOf(sink), styleOf(provenance)];
  const option = STYLE.find((name) => sink.stated?.includes(name) && wanted[name] !== found[name]);
  if (option !== undefined)
    refuse(
      sink,
      `was saved with ${option}: ${describe(found[option])}, not ${describe(wanted[option])}. Leave that option out.`,
    );
  return { ...sink, ...found, quote: provenance.quote, escape: provenance.escape };
}

function conformTo(request: Sink, top: CsvHead, provenance: Provenance | undefined): Sink {
  const sink = inStyleOf(request, top, provenance);
  const given = sink.columns;
  const columns = top.names ?? provenance?.columns ?? given;
  const storedKeys = sink.partitionBy?.filter((key) => columns?.includes(key));
  const own = columns?.filter((name) => !storedKeys?.includes(name)) ?? [];
  const odd =
    given && (given.find((name) => !own.includes(name)) ?? own.find((name) => !given.includes(name)));
  if (odd !== undefined)
    refuse(
      sink,
      `has the columns ${describe(own)}, and the columns option ${own.includes(odd) ? 'lacks' : 'adds'} ${describe(odd)}.`,
    );
  if (top.names === undefined && columns !== undefined && columns.length !== top.width)
    refuse(sink, `has ${top.width} columns, but the columns option names ${columns.length}.`);
  let needsFields: string | undefined;
  if (given?.some((name, i) => name !== own[i]))
    needsFields = "the columns option is not in the table's order.";
  else if (given === undefined && provenance === undefined && !sink.stated?.includes('header'))
    needsFields = "the table's first row may be a header or not. Pass header: true or header: false.";
  const table = { width: columns?.length ?? top.width, needsFields };
  return { ...sink, columns, columnsAreInferred: given === undefined, storedKeys, table };
}

/** Arrays that were saved with no names have no header. */
function layoutOf(sink: Sink): string {
  const header = sink.header && sink.columns !== undefined;
  return JSON.stringify([styleOf({ ...sink, header }), sink.columns]);
}

export const rules: TableRules<CsvSink> = {
  async conform(sink, files) {
    for await (const sample of files('last')) {
      const top = await topOf(sample, sink);
      if (top !== undefined && (top.header !== undefined || top.body.length > 0))
        return conformTo(sink, top, sample.provenance);
    }
    return undefined;
  },
  agree: (written, conformed) => layoutOf(written) === layoutOf(conformed),
};
