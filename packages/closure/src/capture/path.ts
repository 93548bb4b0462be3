// How a value was reached from the shipped function, for errors.
import { TsrddError, type Origin } from '@tsrdd/api';
import { describe } from '@tsrdd/api/internal';

export type Edge = 'root' | 'variable' | 'field' | 'item' | 'entry' | 'part';

/** A value that the walk has reached. */
export interface Visit {
  readonly value: unknown;
  readonly index: number;
  readonly from?: Visit;
  readonly edge: Edge;
  /** A variable's name, a field's key, a map's key, or the words for a `part`, such as "its class". */
  readonly key?: unknown;
}

export type Path = Pick<Visit, 'from' | 'edge' | 'key'>;

/** Thrown inside the walk. `problem` follows the name of the value: "is a Promise". */
export class ShipError extends Error {
  readonly path: Path;
  readonly fix: string;

  constructor(path: Path, problem: string, fix: string) {
    super(problem);
    this.path = path;
    this.fix = fix;
  }
}

export const CREATE_IN_TASK =
  'Create it inside the function; with mapPartitions that happens once for each partition.';

const MAX_STEPS = 12;
/** What compilers put in front of an imported name. */
const IMPORT_OBJECT = /^(?:__vi(?:te_ssr)?_import_\d+__|import_\w+)\./;

/** The steps from the root, such as `['helper', 'options.sockets[0]']`. */
export function stepsOf(path: Path): string[] {
  const edges: Path[] = [];
  for (let at: Path | undefined = path; at && at.edge !== 'root'; at = at.from) edges.push(at);
  const kept =
    edges.length > MAX_STEPS ? edges.toSpliced(MAX_STEPS / 2, edges.length - MAX_STEPS, SKIPPED) : edges;
  const steps: string[] = [];
  for (const { edge, key } of kept.reverse()) {
    if (edge === 'variable' || edge === 'part') steps.push(String(key));
    else steps.push((steps.pop() ?? '') + access(edge, key));
  }
  return steps.map((step) => step.replace(IMPORT_OBJECT, '').replace(/^\./, ''));
}

const SKIPPED: Path = { edge: 'part', key: '…' };

function access(edge: Edge, key: unknown): string {
  if (edge === 'entry') return `.get(${describe(key, 1)})`;
  return typeof key === 'string' && /^[#\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(key)
    ? `.${key}`
    : `[${describe(key)}]`;
}

export function withArticle(noun: string): string {
  return `${/^(?:[AEIO]|U(?!R|int))/i.test(noun) ? 'an' : 'a'} ${noun}`;
}

export function explain(refusal: ShipError, origin: Origin, subject: string): TsrddError {
  const steps = stepsOf(refusal.path);
  const last = steps.at(-1);
  const isWords = refusal.path.edge === 'part';
  const name = last === undefined ? 'it' : isWords ? last : `\`${last}\``;
  const lines = [
    `${origin.operation} at ${origin.callSite} cannot ship its ${subject}: ${name} ${refusal.message}.`,
  ];
  if (steps.length > 1) lines.push(`Reached through: the ${subject} → ${steps.join(' → ')}`);
  lines.push(refusal.fix);
  return new TsrddError('UNSHIPPABLE_CLOSURE', lines.join('\n  '), origin);
}
