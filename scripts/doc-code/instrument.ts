import { parseSync, Visitor, type Comment, type Node, type Program } from 'oxc-parser';
import { mainExports } from '../api/declarations.js';

/** A `// => value` comment, with the indented comment lines that continue it. */
interface Expectation {
  readonly start: number;
  readonly value: string;
}

function expectationsIn(code: string, comments: readonly Comment[]): Expectation[] {
  return comments
    .filter(({ type, value }) => type === 'Line' && value.startsWith(' => '))
    .map(({ start }) => {
      const [text] = /.*(\n\s*\/\/  .*)*/.exec(code.slice(start + '// => '.length))!;
      return { start, value: text.replace(/\n\s*\/\//g, '') };
    });
}

/** Each statement that has a value, by where it ends. Of `console.log(x)`, the value is `x`. */
function valuesByEnd(code: string, program: Program): Map<number, Node> {
  const values = new Map<number, Node>();
  new Visitor({
    ExpressionStatement({ end, expression }) {
      const logs = expression.type === 'CallExpression' && code.startsWith('console.log(', expression.start);
      values.set(end, logs ? expression.arguments[0] : expression);
    },
    VariableDeclaration({ end, declarations: [{ init }] }) {
      if (init) values.set(end, init);
    },
  }).visit(program);
  return values;
}

/** The names that `program` declares or imports at its top level. */
function topLevelNames(program: Program): Set<string> {
  const ids = program.body.flatMap((statement): (Node | null)[] => {
    const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    if (node?.type === 'ImportDeclaration') return node.specifiers.map(({ local }) => local);
    if (node?.type === 'VariableDeclaration') return node.declarations.map(({ id }) => id);
    return node && 'id' in node ? [node.id] : [];
  });
  return new Set(ids.flatMap((id) => (id?.type === 'Identifier' ? id.name : [])));
}

/** Imports the exports of tsrdd, and `sc`, unless the snippet has its own. Adds no lines. */
function prelude(code: string, program: Program): string {
  const taken = topLevelNames(program);
  const words = new Set(code.match(/\w+/g));
  const names = [...mainExports().keys()].filter((name) => words.has(name) && !taken.has(name));
  return [
    `import { ${names.join(', ')} } from 'tsrdd';`,
    `import * as $harness from './harness.js';`,
    words.has('sc') && !taken.has('sc') ? 'const sc = await $harness.context();' : '',
  ].join(' ');
}

/** Turns a snippet into a module that asserts each `// => value`, and exports how many there are. */
export function instrument(code: string): string {
  const { program, comments, errors } = parseSync('snippet.mts', code);
  if (errors.length > 0) throw new Error(errors[0].message);
  const values = valuesByEnd(code, program);
  const expectations = expectationsIn(code, comments);
  const edits = expectations.flatMap(({ start, value }, index) => {
    const node = values.get(code.slice(0, start).trimEnd().length);
    if (!node) throw new Error(`"// => ${value}" follows nothing that has a value.`);
    if (parseSync('value.mts', `(${value}\n)`).errors.length > 0)
      throw new Error(`"${value}" is not a value.`);
    return [
      { at: node.start, text: `$harness.check(${index}, ` },
      { at: node.end, text: `, ${value})` },
    ];
  });
  const body = edits
    .sort((a, b) => b.at - a.at)
    .reduce((text, edit) => text.slice(0, edit.at) + edit.text + text.slice(edit.at), code);
  return `${prelude(code, program)} ${body}\nexport const $expectations = ${expectations.length};\n`;
}
