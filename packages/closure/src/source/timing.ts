// Tells from a module's source when a statement may run, relative to the program's jobs.
import type { AnyNode, CallExpression, Identifier } from 'acorn';

const LOOP = /^(?:For|ForIn|ForOf|While|DoWhile)Statement$/;
const ITERATES = /^(?:map|flatMap|forEach|from)$/;

export interface Tree {
  readonly parents: ReadonlyMap<AnyNode, AnyNode>;
  readonly identifiers: ReadonlyMap<string, readonly Identifier[]>;
}

function isLogging({ callee }: CallExpression): boolean {
  return (
    callee.type === 'MemberExpression' &&
    callee.object.type === 'Identifier' &&
    callee.object.name === 'console'
  );
}

export class Timing {
  readonly #tree: Tree;
  readonly #awaits: AnyNode[];
  readonly #calls: AnyNode[];

  /** `settings` start no job, and neither do the calls within them. */
  constructor(tree: Tree, settings: readonly AnyNode[]) {
    const nodes = [...tree.parents.keys()];
    this.#tree = tree;
    this.#awaits = nodes.filter(({ type }) => type === 'AwaitExpression');
    const isInSetting = ({ start, end }: AnyNode): boolean =>
      settings.some((setting) => setting.start <= start && end <= setting.end);
    this.#calls = nodes.filter(
      (node) => node.type === 'CallExpression' && !isInSetting(node) && !isLogging(node),
    );
  }

  /** False for what runs once, before the module's first `await`: no job can have started by then. */
  isLate(node: AnyNode): boolean {
    const owner = this.#ownerOf(node);
    const from = this.#loopsAround(node).at(-1) ?? node;
    if (this.#has(this.#awaits, node, owner.start, from.end - 1)) return true;
    if (owner.type === 'Program') return false;
    const uses = this.#mentionsOf(owner).filter((mention) => !this.#declares(mention));
    const call = this.#callOf(owner) ?? (uses.length === 1 ? this.#callOf(uses[0]) : undefined);
    // A call from the module itself, so that no other can come of it.
    return (
      call === undefined ||
      this.#ownerOf(call).type !== 'Program' ||
      this.#loopsAround(call).length > 0 ||
      this.isLate(call)
    );
  }

  /** Whether `node` may run, then a call that could start a job, and then one of `alike`, with no `await` between. */
  isRapid(node: AnyNode, alike: readonly AnyNode[], hasCalled = false, seen = new Set<AnyNode>()): boolean {
    const callsUpTo = (end: number): boolean => hasCalled || this.#has(this.#calls, node, node.end + 1, end);
    const owner = this.#ownerOf(node);
    const isNext = (other: AnyNode): boolean =>
      other.start >= node.end &&
      this.#ownerOf(other) === owner &&
      callsUpTo(other.start) &&
      !this.#has(this.#awaits, node, node.end, other.start);
    if (alike.some(isNext)) return true;
    const isUnpaused = ({ start, end }: AnyNode): boolean =>
      callsUpTo(end) && !this.#has(this.#awaits, node, start, end);
    if (this.#loopsAround(node).some(isUnpaused)) return true;
    if (owner.type === 'Program' || seen.has(owner)) return false;
    seen.add(owner);
    const mentions = [owner, ...this.#mentionsOf(owner)];
    const calls = mentions.flatMap((mention) => this.#callOf(mention) ?? []);
    const called = callsUpTo(owner.end);
    return (
      (called && mentions.some((mention) => this.#isIterated(mention))) ||
      calls.some((call) => this.isRapid(call, calls, called, seen))
    );
  }

  /** Whether one of `nodes`, in the same function as `beside`, ends between two offsets. */
  #has(nodes: readonly AnyNode[], beside: AnyNode, from: number, to: number): boolean {
    const owner = this.#ownerOf(beside);
    return nodes.some((node) => node.end >= from && node.end <= to && this.#ownerOf(node) === owner);
  }

  /** The function that `node` stands in, or the module. */
  #ownerOf(node: AnyNode): AnyNode {
    const parent = this.#tree.parents.get(node)!;
    return parent.type === 'Program' || parent.type.includes('Function') ? parent : this.#ownerOf(parent);
  }

  /** Within its function, innermost first. */
  #loopsAround(node: AnyNode): AnyNode[] {
    const owner = this.#ownerOf(node);
    const loops: AnyNode[] = [];
    for (let at = node; at !== owner; at = this.#tree.parents.get(at)!)
      if (LOOP.test(at.type)) loops.push(at);
    return loops;
  }

  #declares(name: AnyNode): boolean {
    const parent = this.#tree.parents.get(name)!;
    return 'id' in parent && parent.id === name;
  }

  #mentionsOf(fn: AnyNode): readonly AnyNode[] {
    const named = fn.type === 'FunctionDeclaration' ? fn : this.#tree.parents.get(fn)!;
    const id = 'id' in named ? named.id : undefined;
    return id?.type === 'Identifier' ? this.#tree.identifiers.get(id.name)! : [];
  }

  #callOf(fn: AnyNode): AnyNode | undefined {
    const parent = this.#tree.parents.get(fn)!;
    return parent.type === 'CallExpression' && parent.callee === fn ? parent : undefined;
  }

  #isIterated(fn: AnyNode): boolean {
    const parent = this.#tree.parents.get(fn)!;
    if (parent.type !== 'CallExpression' || parent.callee.type !== 'MemberExpression') return false;
    return parent.callee.property.type === 'Identifier' && ITERATES.test(parent.callee.property.name);
  }
}
