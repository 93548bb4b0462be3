import type { Node } from 'oxc-parser';
import { mainExports, type Declaration } from './declarations.js';

/** A documented thing: a class, a method with all its overloads, a function or a type. */
export interface Entry {
  readonly name: string;
  readonly code: readonly string[];
  readonly description: string;
  readonly examples: readonly string[];
}

export interface ClassEntry extends Entry {
  readonly methods: readonly Entry[];
}

/** The API of `tsrdd`, from its built declarations. */
export interface Api {
  readonly functions: readonly Entry[];
  /** Each exported class, followed by the classes that are mixed into it. */
  readonly classes: readonly ClassEntry[];
  /** The declarations that the above stand for. */
  readonly declarations: ReadonlySet<Declaration>;
}

export function entryOf({ name, module, nodes }: Declaration): Entry {
  const comments = nodes.flatMap((node) => module.commentOf(node) ?? []);
  const [description, ...examples] = comments.join('\n').split(/^@example\b/m);
  return {
    name,
    code: nodes.map((node) => module.codeOf(node)),
    description: description.trim(),
    examples: examples.map((example) => example.trim()),
  };
}

function isA(type: Node['type']): (declaration: Declaration) => boolean {
  return ({ nodes }) => nodes.some((node) => node.type === type);
}

/** Leaves out the methods that are named by a symbol, and those that only implement their parent's. */
function methodsOf({ module, nodes }: Declaration): Declaration[] {
  const node = nodes.find((candidate) => candidate.type === 'ClassDeclaration');
  if (node?.type !== 'ClassDeclaration') return [];
  const parent = node.superClass?.type === 'Identifier' ? module.lookUp(node.superClass.name) : undefined;
  const inherited = new Set((parent ? methodsOf(parent) : []).map(({ name }) => name));
  const methods = new Map<string, Declaration>();
  for (const member of node.body.body) {
    if (!('kind' in member) || member.kind === 'constructor' || member.computed) continue;
    const name = module.codeOf(member.key);
    if (inherited.has(name)) continue;
    methods.set(name, { name, module, nodes: [...(methods.get(name)?.nodes ?? []), member] });
  }
  return [...methods.values()];
}

/** A parent that is not exported counts too, since its methods are documented nowhere else. */
function mixedInto({ module, nodes }: Declaration): Declaration[] {
  const parents = nodes
    .flatMap((node) =>
      node.type === 'ClassDeclaration' && node.superClass?.type === 'Identifier'
        ? [node.superClass.name]
        : [],
    )
    .filter((name) => !mainExports().has(name));
  const mixins = nodes
    .flatMap((node) => (node.type === 'TSInterfaceDeclaration' ? node.extends : []))
    .map(({ expression }) => module.codeOf(expression));
  return [...parents, ...mixins].flatMap((name) => module.lookUp(name) ?? []);
}

/** A class's own entry shows how to construct it. */
function classEntryOf(declaration: Declaration): ClassEntry {
  const { module, nodes } = declaration;
  const code = nodes
    .flatMap((node) => (node.type === 'ClassDeclaration' ? node.body.body : []))
    .filter((member) =>
      member.type === 'PropertyDefinition'
        ? member.key.type === 'Identifier'
        : 'kind' in member && member.kind === 'constructor',
    )
    .map((member) => module.codeOf(member));
  return { ...entryOf(declaration), code, methods: methodsOf(declaration).map(entryOf) };
}

export function readApi(): Api {
  const exported = [...mainExports().values()];
  const functions = exported.filter(isA('TSDeclareFunction'));
  const allClasses = exported.filter(isA('ClassDeclaration'));
  const mixins = allClasses.flatMap(mixedInto);
  const first = ['Context', 'RDD', 'Partitioner'].flatMap((name) => mainExports().get(name) ?? []);
  const classes = [...new Set([...first, ...allClasses])]
    .filter((declaration) => !mixins.includes(declaration))
    .flatMap((declaration) => [declaration, ...mixedInto(declaration)]);
  return {
    functions: functions.map(entryOf),
    classes: classes.map(classEntryOf),
    declarations: new Set([...functions, ...classes]),
  };
}
