// An object lists fields such as "2021" first and in ascending order, whatever order they were given in. Where the
// records came from files with a header, that says where such columns belong.
import type { PlanNode } from '@tsrdd/api/internal';
import { lineageOf } from './vertex.js';

/** The headers of a source's files, read only as they are asked for. */
type Headers = () => AsyncIterable<readonly string[]>;

const headersOf = new WeakMap<PlanNode, Headers>();

export function noteHeaders(node: PlanNode, headers: Headers): void {
  headersOf.set(node, headers);
}

/** The columns of a source's first files, if they all have the same. */
export async function commonHeader(node: PlanNode): Promise<readonly string[] | undefined> {
  let first: readonly string[] | undefined;
  for await (const header of headersOf.get(node)?.() ?? [])
    if (JSON.stringify(header) !== JSON.stringify((first ??= header))) return undefined;
  return first;
}

/** Those of `fields` that are missing from any of a source's first headers. It reads at most `most` of those. */
export async function missingColumns(
  node: PlanNode,
  fields: readonly string[],
  most: number,
): Promise<string[]> {
  const headers: (readonly string[])[] = [];
  for await (const header of headersOf.get(node)?.() ?? []) if (headers.push(header) >= most) break;
  return fields.filter((field) => headers.some((header) => !header.includes(field)));
}

function isLikeIndex(name: string): boolean {
  return /^(0|[1-9]\d{0,9})$/.test(name);
}

/** `fields`, the keys of a record of `node`, with each that is like an index after its neighbour in a header. */
export async function inHeaderOrder(fields: readonly string[], node: PlanNode): Promise<readonly string[]> {
  const unplaced = new Set(fields.filter(isLikeIndex));
  if (unplaced.size === 0) return fields;
  let placed = fields.filter((name) => !unplaced.has(name));
  for (const source of lineageOf(node)) {
    for await (const header of headersOf.get(source)?.() ?? []) {
      const known = new Set(placed);
      // For each placed name, those that go after it. A first column that was renamed or dropped leaves the others no
      // neighbour, so they follow what took its place.
      const isFirst = isLikeIndex(header[0]) || header.some((name) => known.has(name));
      const followers = new Map<string | undefined, string[]>();
      let neighbour = isFirst ? undefined : placed.at(-1);
      for (const name of header) {
        if (known.has(name)) neighbour = name;
        else if (!unplaced.delete(name)) continue;
        else if (followers.has(neighbour)) followers.get(neighbour)!.push(name);
        else followers.set(neighbour, [name]);
      }
      placed = [
        ...(followers.get(undefined) ?? []),
        ...placed.flatMap((name) => [name, ...(followers.get(name) ?? [])]),
      ];
      if (unplaced.size === 0) return placed;
    }
  }
  return [...unplaced, ...placed];
}
