// Finds where a module of the program may configure a package. It errs towards "may": a look at the package decides.
import type { AnyNode, CallExpression, Identifier } from 'acorn';
import { parse } from './shape.js';
import { Timing } from './timing.js';

export interface PackageUse {
  readonly specifier: string;
  /**
   * `load`: it is imported, and nothing more is known. `effect`: it is imported for its effects alone.
   * `setting`: a statement assigns to it, or calls what is named like a setter. `unclear`: it may be changed.
   */
  readonly kind: 'load' | 'effect' | 'setting' | 'unclear';
  /** The member of the package that is used. */
  readonly name?: string;
  /** With `load`: a call that looks like mere use. Only the function that it calls can show otherwise. */
  readonly call?: PackageCall;
  /** With `setting`: present if it may run after a job has been started. */
  readonly late?: LateSetting;
}

export interface LateSetting {
  /** It may run between two actions that are called with no `await` between them. */
  readonly isRapid: boolean;
  /** The source of each function that it stands in. */
  readonly within: readonly string[];
}

export interface PackageCall {
  /** The members that lead from the package's exports to the function. */
  readonly path: readonly string[];
  readonly hasArguments: boolean;
  /** The source of each function that the call stands in. */
  readonly within: readonly string[];
}

const SETTER =
  /^(?:set|config|use|extend|register|unregister|mixin|locale|lang|define|update|install|init|enable|disable|add|load|plugin|default|options?|seed)(?:ure|ialise|ialize|s)?(?![a-z])/;
/** Setters that add to what is there, so a second call does not undo the first. */
const ADDS = /^(?:use|extend|register|mixin|define|install|add|load|plugin)/;
const GIVES_SETTINGS =
  /^get(?:Default|Global|Current)?(?:Config|Settings|Options|Defaults|Instance|Logger|Registry)/;
/** Called for what they do to their arguments or the terminal. */
const ONLY_USES = /^(?:forEach|each|times|log|info|warn|error|debug|trace|success|parse|assert\w*)$/;
/** They call the function that they are given. */
const CALLS_ARGUMENT =
  /^(?:map|flatMap|filter|mapValues|flatMapValues|mapAsync|keyBy|groupBy|sortBy|sort|reduce\w*)$/;
const LOADER = /^(?:_*require\w*|__vite_ssr_(?:dynamic_)?import__)$/;
/** What compilers wrap `require` in. */
const INTEROP = /^_+(?:importDefault|importStar|toESM|interop\w+|vi\w+)$/;
const READS = /^(?:Binary|Unary|Template|TaggedTemplate|If|Switch|While|Class|ForIn|Spread)/;
/** They change their first argument. */
const CHANGES_ARGUMENT = /^(?:assign\w*|merge\w*|extend|defaults\w*|set\w*|define\w*|deleteProperty)$/;

/** Undefined if `text` is not JavaScript. */
export function packageUses(text: string): PackageUse[] | undefined {
  const program = parse(text, 'module') ?? parse(text);
  return program && new Finder(program, text).uses;
}

/** What a variable holds: something from `specifier`, last known by `name`. */
interface Source {
  readonly specifier: string;
  readonly name: string;
  readonly path: readonly string[];
}

class Finder {
  readonly uses: PackageUse[] = [];
  readonly #parents = new Map<AnyNode, AnyNode>();
  /** By name alone. Mistaking a local for an import costs only time. */
  readonly #identifiers = new Map<string, Identifier[]>();
  readonly #followed = new Set<string>();
  readonly #settings: (readonly [AnyNode, Source])[] = [];
  readonly #text: string;

  constructor(program: AnyNode, text: string) {
    this.#text = text;
    const nodes = [program];
    for (const node of nodes) {
      if (node.type === 'Identifier' && !this.#identifiers.get(node.name)?.push(node))
        this.#identifiers.set(node.name, [node]);
      for (const child of Object.values(node).flat() as (AnyNode | null)[]) {
        if (typeof child?.type !== 'string') continue;
        this.#parents.set(child, node);
        nodes.push(child);
      }
    }
    for (const node of nodes) this.#findLoad(node);
    if (this.#settings.length > 0) this.#noteSettings();
  }

  #noteSettings(): void {
    const timing = new Timing(
      { parents: this.#parents, identifiers: this.#identifiers },
      this.#settings.map(([node]) => node),
    );
    const targetOf = ({ specifier, path }: Source): string => [specifier, ...path].join();
    for (const [node, source] of this.#settings) {
      const alike = this.#settings.flatMap(([other, its]) =>
        targetOf(its) === targetOf(source) ? other : [],
      );
      const isRapid = !ADDS.test(source.name) && timing.isRapid(node, alike);
      const late =
        isRapid || timing.isLate(node) ? { isRapid, within: this.#functionsAround(node) } : undefined;
      this.uses.push({ specifier: source.specifier, kind: 'setting', name: source.name, late });
    }
  }

  #findLoad(node: AnyNode): void {
    const isLoader =
      node.type === 'CallExpression' && node.callee.type === 'Identifier' && LOADER.test(node.callee.name);
    const from = isLoader ? node.arguments[0] : 'source' in node ? node.source : undefined;
    if (from?.type !== 'Literal' || typeof from.value !== 'string' || from.value.startsWith('.')) return;
    const specifier = from.value;
    const source = { specifier, name: specifier.split('/').at(-1)!, path: [] };
    this.#note(source, 'load');
    if (node.type === 'ImportDeclaration') {
      if (node.specifiers.length === 0) this.#note(source, 'effect');
      for (const part of node.specifiers)
        this.#follow(
          part.local.name,
          part.type === 'ImportSpecifier' ? memberOf(source, nameOf(part.imported)) : source,
        );
    } else if (node.type.startsWith('Export')) this.#note(source, 'unclear');
    else this.#use(node, source, true);
  }

  #follow(variable: string, source: Source): void {
    const key = `${variable} ${source.specifier}`;
    if (this.#followed.has(key)) return;
    this.#followed.add(key);
    for (const identifier of this.#identifiers.get(variable) ?? [])
      if (this.#isRead(identifier)) this.#use(identifier, source);
  }

  #isRead(node: Identifier): boolean {
    const parent = this.#parents.get(node)!;
    if (parent.type === 'MemberExpression') return parent.object === node;
    if (parent.type === 'Property')
      return parent.value === node && this.#parents.get(parent)!.type === 'ObjectExpression';
    if (parent.type === 'AssignmentExpression') return parent.right === node;
    if (parent.type === 'ArrowFunctionExpression') return parent.body === node;
    if (parent.type === 'VariableDeclarator') return parent.init === node;
    if (parent.type === 'AssignmentPattern') return parent.right === node;
    return !/^(?:Import|Function|Method|PropertyDefinition|Catch)|Pattern$/.test(parent.type);
  }

  /** Looks at what is done with `node`, whose value is part of a package. */
  #use(node: AnyNode, source: Source, isLoad = false): void {
    const parent = this.#parents.get(node)!;
    switch (parent.type) {
      case 'MemberExpression': {
        if (parent.object !== node) return;
        const name = parent.computed ? '' : nameOf(parent.property);
        return this.#use(parent, /^(?:call|apply)$/.test(name) ? source : memberOf(source, name));
      }
      case 'AwaitExpression':
      case 'ChainExpression':
      case 'SequenceExpression':
      case 'LogicalExpression':
      case 'ConditionalExpression':
        return this.#use(parent, source, isLoad);
      case 'ExpressionStatement':
        return isLoad ? this.#note(source, 'effect') : undefined;
      case 'VariableDeclarator':
        if (this.#parents.get(this.#parents.get(parent)!)!.type.startsWith('Export'))
          this.#note(source, 'unclear');
        return this.#bind(parent.id, source);
      case 'AssignmentExpression':
        return parent.left === node
          ? void this.#settings.push([parent, source])
          : this.#note(source, 'unclear');
      case 'CallExpression':
        return parent.callee === node
          ? this.#call(parent, source)
          : this.#argument(parent, node, source, isLoad);
      case 'NewExpression':
        return parent.callee === node || isConstant(source) ? undefined : this.#note(source, 'unclear');
      case 'ForOfStatement':
        if (parent.left.type !== 'VariableDeclaration') return this.#note(source, 'unclear');
        return this.#bind(parent.left.declarations[0].id, memberOf(source, ''));
      default: {
        const isChanged =
          parent.type === 'UpdateExpression' ||
          (parent.type === 'UnaryExpression' && parent.operator === 'delete');
        if (isChanged || (!READS.test(parent.type) && !isConstant(source))) this.#note(source, 'unclear');
      }
    }
  }

  #bind(pattern: AnyNode, source: Source): void {
    if (pattern.type === 'Identifier') return this.#follow(pattern.name, source);
    if (pattern.type !== 'ObjectPattern') return this.#note(source, 'unclear');
    for (const part of pattern.properties) {
      if (part.type === 'RestElement') this.#bind(part.argument, source);
      else this.#bind(part.value, memberOf(source, nameOf(part.key)));
    }
  }

  #call(call: CallExpression, source: Source): void {
    const isDiscarded = this.#isDiscarded(call);
    if (SETTER.test(source.name))
      return isDiscarded ? void this.#settings.push([call, source]) : this.#note(source, 'unclear');
    if (isDiscarded && !ONLY_USES.test(source.name)) return this.#note(source, 'unclear');
    if (GIVES_SETTINGS.test(source.name)) return this.#use(call, { ...source, name: '' });
    this.#noteCall(call, source);
    // As in `lib.theme().digits = 2` and `lib.theme().setDigits(2)`.
    let end: AnyNode = call;
    let parent = this.#parents.get(end)!;
    while (parent.type === 'MemberExpression' && parent.object === end)
      parent = this.#parents.get((end = parent))!;
    if (end === call) return;
    const isAssigned = parent.type === 'AssignmentExpression' && parent.left === end;
    if (
      isAssigned ||
      (parent.type === 'CallExpression' && SETTER.test(nameOf(end)) && this.#isDiscarded(parent))
    )
      this.#note(source, 'unclear');
  }

  #argument(call: CallExpression, node: AnyNode, source: Source, isLoad: boolean): void {
    const callee = nameOf(call.callee);
    if (INTEROP.test(callee)) this.#use(call, source, isLoad);
    else if (CALLS_ARGUMENT.test(callee)) return;
    else if (!isConstant(source) || (call.arguments[0] === node && CHANGES_ARGUMENT.test(callee)))
      this.#note(source, 'unclear');
  }

  /** A minifier joins statements with commas, and `if` becomes `&&`. */
  #isDiscarded(node: AnyNode): boolean {
    const parent = this.#parents.get(node)!;
    if (parent.type === 'SequenceExpression' && parent.expressions.at(-1) !== node) return true;
    if (/^(?:Await|Chain|Sequence|Logical|Conditional|Unary)Expression$/.test(parent.type))
      return this.#isDiscarded(parent);
    return parent.type === 'ExpressionStatement';
  }

  #noteCall(call: CallExpression, { specifier, path }: Source): void {
    const within = this.#functionsAround(call);
    this.uses.push({
      specifier,
      kind: 'load',
      call: { path, hasArguments: call.arguments.length > 0, within },
    });
  }

  #functionsAround(node: AnyNode): string[] {
    const sources: string[] = [];
    for (let at = this.#parents.get(node); at; at = this.#parents.get(at))
      if (at.type.includes('Function')) sources.push(this.#text.slice(at.start, at.end));
    return sources;
  }

  #note({ specifier, name }: Source, kind: PackageUse['kind']): void {
    this.uses.push({ specifier, kind, name });
  }
}

function memberOf(source: Source, name: string): Source {
  return name === 'default' ? source : { ...source, name, path: [...source.path, name] };
}

function nameOf(node: AnyNode): string {
  if (node.type === 'MemberExpression') return nameOf(node.property);
  return node.type === 'Identifier' ? node.name : '';
}

function isConstant({ name }: Source): boolean {
  return /^[A-Z][A-Z_\d]+$/.test(name);
}
