// Turns the compiler's reasons into what to write instead.
import type { CompiledSource } from '@tsrdd/api';
import { formatOrigin } from '@tsrdd/api/internal';
import { formatShare, plural } from '../format.js';
import { successesOf, total, type StageRecord } from '../history/records.js';
import { LEAST_RECORDS, type Advice, type Cure } from './finding.js';

const WHOLE_ROW = 'the whole row is needed: ';
/** The job's result is whole rows, so there is nothing to leave out. */
const WANTS_WHOLE_ROWS =
  /whole records go to (?!mapPartitions|flatMapGroups|foreach)|a rejected record|the shuffle keeps/;
/** Past this share, the compiled loop saves little. */
const MOST_FALLEN_BACK = 0.4;

const PICK_FIRST = 'rows.map((row) => ({ id: row.id, price: +row.price }))';

/** The first that matches the reason applies. */
const CURES: readonly (readonly [reason: RegExp, Cure])[] = [
  [
    /^the whole row is needed/,
    {
      remedy: 'Name the fields that you need in a step before that one, so that the others are never built:',
      example: PICK_FIRST,
    },
  ],
  [
    /^the scanners do not know/,
    {
      remedy:
        'Leave that option out and convert the cells in a map, or save the data once as Parquet and read that:',
      example: "await rows.saveAsParquetFile('rows')",
    },
  ],
  [
    /it calls add\b/,
    {
      remedy:
        'Compiled code cannot update an accumulator. Update it only for rare records, and count common ones with an action:',
      example: 'await rows.filter((row) => +row.price > 0).count()',
    },
  ],
  [
    /^the files have different headers/,
    {
      remedy: 'Read the files of each header with a call of their own, and put the results together:',
      example: "sc.union([sc.csvFile('old/*.csv').map(step), sc.csvFile('new/*.csv').map(step)])",
    },
  ],
  [
    /regular expression with g or y/,
    { remedy: 'If the regular expression only tests for a match, drop its g or y flag.' },
  ],
  [
    /assigns to the captured|changes an object|deletes a field/,
    {
      remedy: 'Return a new object, and change none that the function did not make:',
      example: 'rows.map((row) => ({ id: row.id, total: +row.price * +row.quantity }))',
    },
  ],
  [
    /./,
    {
      remedy:
        'Move that into a later step of its own. First filter, and pick the fields that it needs, in steps that only read fields and compute:',
      example: `${PICK_FIRST}.map(theRest)`,
    },
  ],
];

const UNUSUAL_ROWS: Cure = {
  remedy:
    'The result is right, but slower to get. The usual causes are rows with missing cells, stray quotes or numbers such as NaN, ' +
    'fields that come from the names of folders, and a function that often throws. Look at a few rows with show(). If the ' +
    'file is the cause, save it once as Parquet and read the copy:',
  example: "await rows.saveAsParquetFile('rows')",
};

function cureFor(reason: string): Cure {
  return CURES.find(([pattern]) => pattern.test(reason))![1];
}

function plainly(reason: string): string {
  return reason
    .replace(WHOLE_ROW, 'every field of each row is built, since ')
    .replace(/^the scanners do not know this (\w+) option/, 'the fast reader does not support the $1 option');
}

function readsFiles({ source }: CompiledSource): boolean {
  return /File$|^deltaTable$/.test(source.operation);
}

export function notCompiled(stage: StageRecord): Advice[] {
  const tasks = successesOf(stage);
  const records = total(tasks, 'recordsRead');
  if (records < LEAST_RECORDS) return [];
  const fallenBack = tasks.reduce((sum, { recordsFallenBack = 0 }) => sum + recordsFallenBack, 0) / records;
  return (stage.compiled ?? []).filter(readsFiles).flatMap(({ source, steps, obstacle }): Advice[] => {
    const about = { kind: 'not-compiled', job: stage.job, place: formatOrigin(source) } as const;
    const reason = obstacle !== undefined && !WANTS_WHOLE_ROWS.test(obstacle) ? obstacle : undefined;
    if (steps.length > 0 && fallenBack > MOST_FALLEN_BACK) {
      const finding = `${formatShare(Math.min(1, fallenBack))} of ${plural(records, 'record')} could not use the fast, compiled form of your functions`;
      return [
        {
          ...about,
          finding: `${finding}${reason ? `: ${plainly(reason)}` : ''}.`,
          ...(reason ? cureFor(reason) : UNUSUAL_ROWS),
        },
      ];
    }
    // Once the first steps are compiled and have picked their fields, the advice has been followed.
    if (reason === undefined || (steps.length > 0 && !reason.startsWith(WHOLE_ROW))) return [];
    return [{ ...about, finding: `This could be read faster: ${plainly(reason)}.`, ...cureFor(reason) }];
  });
}
