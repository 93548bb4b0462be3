import { mainExports, reachableFrom, type Declaration } from './declarations.js';
import { entryOf, readApi, type ClassEntry, type Entry } from './entries.js';

const INTRODUCTION = `# API reference

What \`tsrdd\` exports. In the examples, \`sc\` is a context from \`createContext\`. Options are in
[configuration.md](configuration.md), and the types for backends in [writing-a-backend.md](writing-a-backend.md).
The \`@tsrdd/*\` packages are not for importing.

\`npm run api\` generates this page from the doc comments.`;

/** Described on pages of their own. */
const DESCRIBED_ELSEWHERE = /^(Backend|Config|ContextOptions|Settings|ErrorCode)$/;

function fenced(info: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [`\`\`\`${info}\n${lines.join('\n')}\n\`\`\``];
}

/** An overload for tuples only guides inference. The one after it says the same more plainly. */
function signatures({ code }: Entry): string[] {
  const plain = code.filter((text) => !/ extends (Tuple|\[unknown, unknown)\b/.test(text));
  return (plain.length > 0 ? plain : code).map((text) => text.replace(/\s*\n\s*/g, ' '));
}

function section(heading: string, entry: Entry, code = signatures(entry)): string[] {
  return [
    `${heading} ${entry.name}`,
    ...fenced('ts no-run', code),
    ...(entry.description ? [entry.description] : []),
    ...entry.examples.flatMap((example) => fenced('ts', [example])),
  ];
}

function contents(groups: readonly Pick<ClassEntry, 'name' | 'methods'>[]): string {
  // GitHub numbers the anchors of repeated headings.
  const seen = new Map<string, number>();
  const link = ({ name }: { name: string }): string => {
    const anchor = name.toLowerCase();
    const repeats = seen.get(anchor) ?? 0;
    seen.set(anchor, repeats + 1);
    return `[${name}](#${anchor}${repeats > 0 ? `-${repeats}` : ''})`;
  };
  const rows = groups.map((group) => `| ${link(group)} | ${group.methods.map(link).join(', ')} |`);
  return ['| Section | Members |', '|---|---|', ...rows].join('\n');
}

/** The types that the signatures mention, with their fields' comments. */
function typeEntries(documented: ReadonlySet<Declaration>): Entry[] {
  const isElsewhere = ({ name }: Declaration): boolean => DESCRIBED_ELSEWHERE.test(name);
  const elsewhere = reachableFrom([...mainExports().values()].filter(isElsewhere));
  return [...reachableFrom(documented)]
    .filter((declaration) => !documented.has(declaration) && !elsewhere.has(declaration))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'))
    .map((type) => ({ ...entryOf(type), code: type.nodes.map((node) => type.module.sourceOf(node)) }));
}

/** The text of docs/api.md. */
export function apiReference(): string {
  const { functions, classes, declarations } = readApi();
  const types = typeEntries(declarations);
  const blocks = [
    INTRODUCTION,
    contents([{ name: 'Functions', methods: functions }, ...classes, { name: 'Types', methods: types }]),
    '## Functions',
    ...functions.flatMap((entry) => section('###', entry)),
    ...classes.flatMap((entry) => [
      ...section('##', entry),
      ...entry.methods.flatMap((method) => section('###', method)),
    ]),
    '## Types',
    ...types.flatMap((entry) => section('###', entry, [...entry.code])),
  ];
  return `${blocks.join('\n\n')}\n`;
}
