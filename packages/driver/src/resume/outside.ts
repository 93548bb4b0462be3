// What a function's source shows that it takes from outside itself. These are clues, so each errs towards "yes".
import type { GraphNode } from '@tsrdd/closure';

/** Uses of `process.env` in which the capture sees the names: a member, or a list of names in capitals. */
const NAMED_VARIABLES =
  /\{[\sA-Z\d_,]*\}\s*=\s*process\.env\b|process\w*(?:\.default)?\??\.env(?:\??\.\w|(?:\?\.)?\[\s*['"`]\w+['"`]\s*\])/g;

const FETCHED: readonly (readonly [what: string, reference: RegExp, source: RegExp])[] = [
  ['a service', /^(?:https?2?|net|tls|dgram|dns|fetch)\b/, /\b(?:fetch|WebSocket)\b/],
  [
    'a file',
    /^fs\b.*\b(?:read|createRead|l?stat|exists|access|glob|open)\w*$/,
    /\b(?:read(?:File|dir)\w*|createReadStream|(?:l?stat|exists|access|glob|read)Sync)\b|\bfs\w*\.(?:l?stat|access|glob|open)\(/,
  ],
  ['another program', /^child_process\b/, /\b(?:exec|execFile|spawn)Sync\b/],
  [
    'the clock',
    /^(?:perf_hooks|Date\.now|performance)\b/,
    /\b(?:Date|DateTime|performance)\.now\b|\bnew Date\b(?!\s*\(\s*[^\s)])|\b(?:hrtime|Temporal\.Now)\b|\b(?:dayjs|moment)\w*(?:\.\w+)?\)?\(\)/,
  ],
];

export interface Outside {
  readonly readsArguments: boolean;
  readonly readsFolder: boolean;
  /** It takes the environment in a way that does not show which variables it reads. */
  readonly readsAnyVariable: boolean;
  /** What it fetches for itself, if anything. */
  readonly fetches: string | undefined;
}

export function outsideOf(nodes: readonly GraphNode[]): Outside {
  const source = nodes.flatMap((node) => (node.kind === 'function' ? node.code.text : [])).join('\n');
  const references = nodes.flatMap(referencesOf);
  const words = `${source.replace(NAMED_VARIABLES, '')}\n${references.join('\n')}`;
  const isFetched = ([, reference, inSource]: (typeof FETCHED)[0]): boolean =>
    inSource.test(source) || references.some((name) => reference.test(name));
  return {
    readsArguments: /\b(?:argv|parseArgs)\b/.test(words),
    readsFolder:
      /\bcwd\b/.test(words) ||
      (/^path\b/m.test(references.join('\n')) && /\b(?:resolve|relative)\b/.test(words)),
    readsAnyVariable: /\benv\b/.test(words) && /\bprocess/.test(words),
    fetches: FETCHED.find(isFetched)?.[0],
  };
}

/** The parts of Node or of the language that it is, or loads, such as `fs.promises.readFile`. */
function referencesOf(node: GraphNode): readonly string[] {
  if (node.kind === 'loader') return node.builtIns;
  if (node.kind !== 'reference' || 'root' in node.module) return [];
  const module = node.module.kind === 'builtin' ? [node.module.name.replace(/^node:/, '')] : [];
  return [[...module, ...node.path].join('.')];
}
