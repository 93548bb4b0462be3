// Makes baselines, and keeps them on disk by the contents of their packages, so that only a program's first run pays.
import type { PackageFile } from '../graph.js';
import { fs, path } from '../runtime/node.js';
import { decode, encode, load } from '../wire.js';
import type { Baseline } from './baseline.js';
import { markRandom } from './randomness.js';

const ENTRY = load.resolve('@tsrdd/closure/baseline-process');
const UNUSED_FOR = 30 * 24 * 3600_000;
const MOST_KEPT_BYTES = 256 * 2 ** 20;
/** Milliseconds after which loading is taken never to end. */
const TIMEOUT = 120_000;
const DIGEST_LENGTH = 40;

let latest: { readonly key: string; readonly baseline: Promise<Baseline> } | undefined;

type Variables = Readonly<Record<string, string | undefined>>;

/** Workers elsewhere do not get what the program has put in its environment, so what came of that is a setting. */
function variablesOf(isLocal: boolean): Variables {
  if (isLocal || !fs.existsSync('/proc/self/environ')) return process.env;
  const atStart = fs.readFileSync('/proc/self/environ', 'utf8').split('\0');
  return Object.fromEntries(
    atStart.flatMap((entry) => (entry.includes('=') ? [entry.split(/=(.*)/s, 2)] : [])),
  );
}

/** Rejects if the files cannot be loaded afresh, or are too large. `isLocal` if workers have the driver's environment. */
export function baselineOf(files: readonly PackageFile[], isLocal: boolean): Promise<Baseline> {
  // ES modules load in no fixed order.
  const paths = files.map(({ root, file }) => path.join(root, file)).sort();
  const key = [isLocal, ...paths].join('\n');
  if (latest?.key !== key) latest = { key, baseline: readOrMake(files, paths, variablesOf(isLocal)) };
  return latest.baseline;
}

async function readOrMake(
  files: readonly PackageFile[],
  paths: readonly string[],
  env: Variables,
): Promise<Baseline> {
  // The entry's script names its chunks by their hashes, so it stands for the code that makes a baseline.
  const contents = [ENTRY.replace(/js$/, 'script.js'), ...paths].map((file) => fs.readFileSync(file));
  const name = digestOf([process.version, ...paths, ...contents]);
  const folder = privateFolder();
  const stored = folder === undefined ? undefined : read(path.join(folder, name), env);
  if (stored) return stored;
  const baseline = await makeInProcess(files, env);
  if (baseline.isRandom) markRandom(baseline, await makeInProcess(files, env));
  if (folder !== undefined) write(folder, name, baseline, env);
  return baseline;
}

function digestOf(parts: readonly (string | Uint8Array)[]): string {
  const hash = (load('node:crypto') as typeof import('node:crypto')).createHash('sha1');
  for (const part of parts) hash.update(`${part.length} `).update(part);
  return hash.digest('hex');
}

/** Covers the stored bytes, and the environment variables that the packages read as they loaded. */
function sealOf(bytes: Uint8Array, { variables }: Baseline, env: Variables): string {
  return digestOf([bytes, JSON.stringify(variables.map((name) => env[name]))]);
}

/** Undefined if there is none that only this user can use. A baseline decides what workers run, and may hold secrets. */
function privateFolder(): string | undefined {
  const os = load('node:os') as typeof import('node:os');
  const user = process.getuid?.();
  const usual = (): string =>
    path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'), 'tsrdd');
  for (const choose of [usual, () => path.join(os.tmpdir(), `tsrdd-cache-${user}`)]) {
    try {
      fs.mkdirSync(choose(), { recursive: true, mode: 0o700 });
      const stats = fs.lstatSync(choose());
      if (stats.isDirectory() && (user === undefined || (stats.uid === user && (stats.mode & 0o077) === 0)))
        return choose();
    } catch {
      // The next may do.
    }
  }
  return undefined;
}

function read(file: string, env: Variables): Baseline | undefined {
  try {
    const stored = fs.readFileSync(file);
    const bytes = stored.subarray(DIGEST_LENGTH);
    const baseline = decode<Baseline>(bytes);
    fs.utimes(file, new Date(), new Date(), () => {});
    const seal = stored.toString('latin1', 0, DIGEST_LENGTH);
    return seal === sealOf(bytes, baseline, env) ? baseline : undefined;
  } catch {
    // It is missing or damaged, and is made again.
    return undefined;
  }
}

function write(folder: string, name: string, baseline: Baseline, env: Variables): void {
  try {
    const bytes = encode(baseline);
    const names = fs.readdirSync(folder).filter((each) => /^[\da-f]{40}$/.test(each));
    const files = names.map((each) => ({ each, stats: fs.statSync(path.join(folder, each)) }));
    let room = MOST_KEPT_BYTES - bytes.length;
    for (const { each, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs))
      if ((room -= stats.size) < 0 || stats.mtimeMs < Date.now() - UNUSED_FOR)
        fs.rmSync(path.join(folder, each));
    const seal = Buffer.from(sealOf(bytes, baseline, env));
    fs.writeFileSync(path.join(folder, name), Buffer.concat([seal, bytes]));
  } catch {
    // A full disk costs the next run only time.
  }
}

async function makeInProcess(files: readonly PackageFile[], variables: Variables): Promise<Baseline> {
  const { spawn } = load('node:child_process') as typeof import('node:child_process');
  const flags = process.execArgv.filter((flag) => /^--(?:preserve-symlinks$|conditions=)/.test(flag));
  // Preloaded modules are the program's own, and must not run again. A forked driver's channel is its own too.
  const env = {
    ...variables,
    NODE_OPTIONS: undefined,
    NODE_CHANNEL_FD: undefined,
    NODE_UNIQUE_ID: undefined,
    NODE_V8_COVERAGE: '',
  };
  const child = spawn(process.execPath, [...flags, ENTRY], {
    env,
    stdio: ['pipe', 'ignore', 'ignore', 'pipe'],
    timeout: TIMEOUT,
  });
  const chunks: Buffer[] = [];
  child.stdio[3]?.on('data', (chunk: Buffer) => chunks.push(chunk));
  child.stdin?.on('error', () => {}).end(encode(files));
  await new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
  const answer =
    chunks.length > 0 ? decode<Baseline | string>(Buffer.concat(chunks)) : 'loading it did not end well';
  if (typeof answer === 'string')
    throw new Error(`a fresh copy could not be read (${answer.split('\n')[0]})`);
  return answer;
}
