import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { parseSync, Visitor, type Comment, type ModuleExportName, type Node, type Program } from 'oxc-parser';
import { ROOT } from '../workspace.mjs';

/** A top-level name in a built .d.ts file. Overloads and merged declarations give it several nodes. */
export interface Declaration {
  readonly name: string;
  readonly module: DeclarationFile;
  readonly nodes: Node[];
}

interface Link {
  readonly from: string;
  readonly name: string;
}

const files = new Map<string, DeclarationFile>();

/** The declarations of one of our own modules, as `importer` would import it. */
export function declarationFile(specifier: string, importer: string): DeclarationFile | undefined {
  if (!/^(\.|@tsrdd\/|tsrdd\b)/.test(specifier)) return undefined;
  // A bundled package has declarations for modules that have no .js file.
  const module = specifier.startsWith('.')
    ? join(dirname(importer), specifier)
    : createRequire(importer).resolve(specifier);
  // `require` resolves to tsrdd's CommonJS entries, which only pass on the modules in dist.
  const path = module.replace(/commonjs([\\/]\w+)\.cjs$/, 'dist$1.js').replace(/\.js$/, '.d.ts');
  if (!files.has(path)) files.set(path, new DeclarationFile(path));
  return files.get(path);
}

/** What `import ... from 'tsrdd'` gives. */
export function mainExports(): Map<string, Declaration> {
  return declarationFile('tsrdd', join(ROOT, 'scripts', 'package.json'))!.exports();
}

function nameOf(node: ModuleExportName): string {
  return node.type === 'Literal' ? node.value : node.name;
}

function namesDeclaredBy(node: Node): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(namesDeclaredBy);
  return 'id' in node && node.id?.type === 'Identifier' ? [node.id.name] : [];
}

export class DeclarationFile {
  readonly #path: string;
  readonly #source: string;
  readonly #comments: readonly Comment[];
  readonly #declared = new Map<string, Declaration>();
  readonly #imported = new Map<string, Link>();
  /** A link with no `from` is to a name in this file. */
  readonly #exported = new Map<string, Link>();
  readonly #exportedWhole: string[] = [];

  constructor(path: string) {
    this.#path = path;
    this.#source = readFileSync(path, 'utf8');
    const { program, comments } = parseSync(path, this.#source);
    this.#comments = comments;
    for (const statement of program.body) this.#read(statement);
  }

  /** Follows re-exports to where each name is declared. */
  exports(): Map<string, Declaration> {
    const all = new Map(this.#exportedWhole.flatMap((from) => [...(this.#open(from)?.exports() ?? [])]));
    for (const [name, link] of this.#exported) {
      const declaration = this.#follow(link);
      if (declaration) all.set(name, declaration);
    }
    return all;
  }

  /** What `name` means in this file, unless it is global or from another project. */
  lookUp(name: string): Declaration | undefined {
    const link = this.#imported.get(name);
    return link ? this.#follow(link) : this.#declared.get(name);
  }

  /** The declarations that `node` mentions. */
  referencesOf(node: Node): Declaration[] {
    const names: string[] = [];
    const add = (name: Node | null | undefined): void => {
      if (name?.type === 'Identifier') names.push(name.name);
    };
    new Visitor({
      TSTypeReference: ({ typeName }) => add(typeName),
      TSTypeQuery: ({ exprName }) => add(exprName),
      TSInterfaceHeritage: ({ expression }) => add(expression),
      ClassDeclaration: ({ superClass }) => add(superClass),
    }).visit({ type: 'Program', body: [node] } as Program);
    return names.flatMap((name) => this.lookUp(name) ?? []);
  }

  sourceOf({ start, end }: Node): string {
    return this.#source.slice(start, end);
  }

  /** The source of `node`, without comments or `declare`. */
  codeOf({ start, end }: { start: number; end: number }): string {
    const inside = this.#comments.filter((comment) => comment.start >= start && comment.end <= end);
    const starts = [start, ...inside.map((comment) => comment.end)];
    const pieces = starts.map((from, i) => this.#source.slice(from, inside[i]?.start ?? end));
    return pieces
      .join('')
      .replace(/\n\s*(?=\n)/g, '')
      .replace(/^declare /, '');
  }

  /** The text of the doc comment in front of `node`. */
  commentOf({ start }: Node): string | undefined {
    const comment = this.#comments.findLast(({ end }) => end <= start);
    if (!comment?.value.startsWith('*')) return undefined;
    if (!/^\s*(export\s+)?$/.test(this.#source.slice(comment.end, start))) return undefined;
    return comment.value.replace(/^[ \t]*\* ?/gm, '').trim();
  }

  #read(statement: Program['body'][number]): void {
    if (statement.type === 'ExportAllDeclaration') {
      this.#exportedWhole.push(statement.source.value);
    } else if (statement.type === 'ImportDeclaration') {
      for (const item of statement.specifiers) {
        if (item.type !== 'ImportSpecifier') continue;
        this.#imported.set(item.local.name, { from: statement.source.value, name: nameOf(item.imported) });
      }
    } else if (statement.type === 'ExportNamedDeclaration') {
      for (const { exported, local } of statement.specifiers)
        this.#exported.set(nameOf(exported), { from: statement.source?.value ?? '', name: nameOf(local) });
      for (const name of statement.declaration ? this.#declare(statement.declaration) : [])
        this.#exported.set(name, { from: '', name });
    } else {
      this.#declare(statement);
    }
  }

  #declare(node: Node): string[] {
    const names = namesDeclaredBy(node);
    for (const name of names) {
      if (!this.#declared.has(name)) this.#declared.set(name, { name, module: this, nodes: [] });
      this.#declared.get(name)!.nodes.push(node);
    }
    return names;
  }

  #open(specifier: string): DeclarationFile | undefined {
    return declarationFile(specifier, this.#path);
  }

  #follow({ from, name }: Link): Declaration | undefined {
    return from ? this.#open(from)?.exports().get(name) : this.lookUp(name);
  }
}

/** `roots`, and every declaration that they mention, directly or not. */
export function reachableFrom(roots: Iterable<Declaration>): Set<Declaration> {
  const reached = new Set(roots);
  for (const { module, nodes } of reached) {
    for (const reference of nodes.flatMap((node) => module.referencesOf(node))) reached.add(reference);
  }
  return reached;
}
