// A package is known by its files and by its dependencies', since a linked one changes without a new version.
import { readFileSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { manifestOf, packageFor } from '@tsrdd/closure';
import { digestOf } from './digest.js';

/** What no program loads. */
const UNLOADED = /^(?:node_modules$|\.)|\.(?:map|md|d\.[cm]?ts)$/;

const VARIABLES = /\benv\??(?:\.|\[['"`])(\w+)|\{([^{}]{1,500})\}\s*=\s*process\.env\b/g;

const NETWORK =
  /\b(?:require|from|import)[\s(]*['"](?:node:)?(?:https?|http2|net|tls|dgram)['"]|(?:await|return|[=>(])\s*fetch\(/;

/** What a package's files show that it takes from outside. */
interface Clues {
  /** The environment variables that they name. */
  readonly variables: Set<string>;
  usesNetwork: boolean;
}

export interface PackageDigest extends Readonly<Clues> {
  readonly name: string;
  readonly digest: string;
}

/** The digests of one context's packages. */
export class PackageDigests {
  readonly #own = new Map<string, Promise<PackageDigest>>();

  /** Those at `roots`, and all that they depend on, in a fixed order. */
  async of(roots: Iterable<string>): Promise<PackageDigest[]> {
    // The set grows while it is walked.
    const all = new Set(roots);
    for (const root of all) {
      const { dependencies, peerDependencies, optionalDependencies } = manifestOf(root);
      for (const name of Object.keys({ ...dependencies, ...peerDependencies, ...optionalDependencies })) {
        // tsrdd counts by its version.
        const found = name === 'tsrdd' ? undefined : packageFor(name, join(root, 'package.json'));
        if (found !== undefined) all.add(found.root);
      }
    }
    const digests: PackageDigest[] = [];
    for (const root of all) {
      if (!this.#own.has(root)) this.#own.set(root, read(root));
      digests.push(await this.#own.get(root)!);
    }
    return digests.sort((a, b) => (a.digest < b.digest ? -1 : 1));
  }

  /** The name of the first at `roots` that can call a service, itself or through what it depends on. */
  async clientAmong(roots: readonly string[]): Promise<string | undefined> {
    for (const root of roots)
      if ((await this.of([root])).some(({ usesNetwork }) => usesNetwork))
        return (await this.#own.get(root)!).name;
    return undefined;
  }
}

async function read(root: string): Promise<PackageDigest> {
  const clues: Clues = { variables: new Set(), usesNetwork: false };
  const digest = await digestOfFolder(root, clues);
  return { name: (manifestOf(root) as { name?: string }).name ?? root, digest, ...clues };
}

function digestOfFile(path: string, clues: Clues): string {
  const bytes = readFileSync(path);
  if (bytes.includes('process.env'))
    for (const [, member, list] of bytes.toString('latin1').matchAll(VARIABLES))
      for (const name of member ? [member] : (list.match(/\w+/g) ?? [])) clues.variables.add(name);
  clues.usesNetwork ||= /\.[cm]?js$/.test(path) && NETWORK.test(bytes.toString('latin1'));
  return digestOf(bytes);
}

async function digestOfFolder(folder: string, clues: Clues): Promise<string> {
  const entries = (await readdir(folder, { withFileTypes: true })).filter(({ name }) => !UNLOADED.test(name));
  const digests: [string, string][] = [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) digests.push([entry.name, await digestOfFolder(path, clues)]);
    else if (entry.isFile()) digests.push([entry.name, digestOfFile(path, clues)]);
  }
  return digestOf(digests);
}
