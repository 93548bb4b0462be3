// What a captured function is, apart from where it stands and how it is spelt.
import { isBuiltin } from 'node:module';
import { basename, relative, resolve } from 'node:path';
import { BoundedMemo } from '@tsrdd/api/internal';
import {
  LOCAL_CLASS_MARK,
  parse,
  type LoaderNode,
  type FunctionNode,
  type Graph,
  type GraphNode,
  type Slot,
} from '@tsrdd/closure';
import { digestOf } from './digest.js';
import type { Fact } from './facts.js';
import { outsideOf, type Outside } from './outside.js';

export interface GraphDigest extends Outside {
  readonly digest: string;
  readonly facts: readonly Fact[];
  /** The ids of its broadcasts, accumulators and `perWorker` values, in order. */
  readonly handles: readonly number[];
  /** The names and strings in its code and its values. */
  readonly words: ReadonlySet<string>;
  /** It has only empty collections. */
  readonly isEmpty: boolean;
  /** Why not all of its code is known, if it is not. */
  readonly doubt: string | undefined;
}

type CodeDigest = Pick<GraphDigest, 'digest' | 'words'>;

const POSITIONS = new Set(['start', 'end']);
const codeDigests = new BoundedMemo<CodeDigest>(4096);

/** Of the syntax tree, which has no comments, layout or kinds of quotes. */
function digestOfCode(text: string): CodeDigest {
  return codeDigests.get(text, () => {
    const words = new Set<string>();
    const spelling = function (this: { type?: string }, key: string, value: unknown): unknown {
      if (POSITIONS.has(key)) return undefined;
      if (typeof value === 'string') words.add(value);
      if (this.type !== 'Literal') return value;
      return key === 'raw' ? undefined : key === 'value' ? `${typeof value} ${String(value)}` : value;
    };
    const tree = parse(`(${text}\n)`);
    return { digest: digestOf(tree === undefined ? text : JSON.stringify(tree, spelling)), words };
  });
}

/** Leaves out paths, and the numbers that the context gave. Packages count by their contents elsewhere. */
function canonical(node: GraphNode): unknown {
  switch (node.kind) {
    case 'function': {
      const { text, variables, constants, strict } = node.code;
      return {
        ...node,
        code: [
          digestOfCode(text).digest,
          text
            .split(LOCAL_CLASS_MARK)
            .slice(1)
            .map((rest) => rest.split('*/', 1)),
          variables,
          constants,
          strict,
        ],
      };
    }
    case 'reference':
      return { ...node, module: { ...node.module, root: undefined } };
    case 'loader':
      return [
        node.style,
        node.packages.map(({ name }) => name),
        node.copies?.map(([key, slot]) => [relative(node.file, key), slot]),
      ];
    case 'handle':
      return node.handle.kind;
    case 'symbol':
      return { ...node, id: node.id !== undefined };
    case 'weak':
      return { ...node, into: typeof node.into === 'number' || node.into };
    default:
      return node;
  }
}

/** `owner` names what the graph is of, such as `map at job.ts:4:10`. */
export function digestOfGraph({ root, nodes }: Graph, owner: string): GraphDigest {
  const functions = nodes.filter((node) => node.kind === 'function');
  const words = new Set(functions.flatMap(({ code }) => [...digestOfCode(code.text).words]));
  const digest = digestOf([root, nodes.map(canonical)], (value) => {
    if (typeof value === 'string') words.add(value);
    return undefined;
  });
  return {
    ...outsideOf(nodes),
    digest,
    words,
    facts: [
      ...functions.flatMap((node) => factsOf(node, nodes, functions, owner)),
      { digest, change: `a value that ${owner} holds changed`, level: 1 },
    ],
    handles: nodes.flatMap((node) => (node.kind === 'handle' ? node.handle.id : [])),
    isEmpty: nodes.every(
      (node) => node.kind === 'data' && (node.items ?? node.values ?? []).every(Array.isArray),
    ),
    doubt: loadsUnseen(nodes, functions)
      ? `${owner} loads a module whose code cannot be followed`
      : undefined,
  };
}

function factsOf(
  node: FunctionNode,
  nodes: readonly GraphNode[],
  functions: readonly FunctionNode[],
  owner: string,
): Fact[] {
  const { text, variables, file, line } = node.code;
  const isThis = (slot: Slot): boolean => Array.isArray(slot) && nodes[slot[0]] === node;
  const [name] = functions.flatMap(({ code, values }) => code.variables[values.findIndex(isThis)] ?? []);
  const subject =
    name === undefined
      ? node === nodes[0]
        ? `the function of ${owner}`
        : undefined
      : `the function ${name} at ${basename(file)}:${line + 1}`;
  const called = subject ?? `a function at ${basename(file)}:${line + 1}`;
  const primitives = variables.flatMap((variable, i): Fact[] =>
    Array.isArray(node.values[i])
      ? []
      : [
          {
            digest: digestOf([variable, node.values[i]]),
            change: `the value of ${variable} in ${called} changed`,
          },
        ],
  );
  return [{ digest: digestOfCode(text).digest, change: `${called} changed` }, ...primitives];
}

/** A module of the program's own that was not copied is loaded by each worker, and so is one whose name is computed. */
function loadsUnseen(nodes: readonly GraphNode[], functions: readonly FunctionNode[]): boolean {
  const isSeen = (specifier: string | undefined, { file, packages, copies = [] }: LoaderNode): boolean =>
    specifier !== undefined &&
    (isBuiltin(specifier) ||
      packages.some(({ name }) => specifier === name || specifier.startsWith(`${name}/`)) ||
      copies.some(([path]) => path === resolve(file, '..', specifier)));
  return functions.some(({ code, values }) =>
    values.some((slot, i) => {
      const loader = Array.isArray(slot) ? nodes[slot[0]] : undefined;
      if (loader?.kind !== 'loader') return false;
      const name = code.variables[i].replaceAll('$', '\\$&');
      const uses = new RegExp(
        `(?<![\\w$.])${name}(?![\\w$])(?:\\(\\s*["'\`]([^"'\`$]*)["'\`]\\s*[,)])?`,
        'g',
      );
      return [...code.text.matchAll(uses)].some(([, specifier]) => !isSeen(specifier, loader));
    }),
  );
}
