// Each kind of store, with a way to stop any one client at any one of its calls.
import { TsrddError } from '@tsrdd/api';
import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync, readdirSync } from 'node:fs';
import { localFileSystem } from '../../src/fs/local.js';
import { newPath } from '../helpers.js';
import { HdfsServer, javaException } from './hdfs-server.js';
import type { Listener, Reply } from './loopback.js';
import { s3Error, S3Server } from './s3-server.js';

/** With `unanswered`, a call takes effect but its client hears only of a failure. */
export type Fate = 'served' | 'refused' | 'unanswered';
export type Gate = (call: string) => Fate | Promise<Fate>;

export interface Client {
  gate: Gate | undefined;
  /** Runs `work` as this client, with the sink's or source's options and the settings that reach the store. */
  run<T>(work: (options: object, settings: object) => Promise<T>): Promise<T>;
}

export interface Rig {
  newPath(): string;
  client(): Promise<Client>;
  /** Everything under a path, as the store has it. */
  namesIn(path: string): string[];
  close(): void;
}

async function gated<T>(client: Client | undefined, call: string, serve: () => T | Promise<T>): Promise<T> {
  const fate = (await client?.gate?.(call)) ?? 'served';
  if (fate === 'served') return serve();
  if (fate === 'unanswered') await serve();
  throw new Error('the store failed');
}

const current = new AsyncLocalStorage<Client>();
const LOCAL_CALLS = [
  'stat',
  'list',
  'create',
  'mkdir',
  'rename',
  'place',
  'createExclusive',
  'delete',
  'deleteIfEmpty',
  'flush',
];

function localRig(): Rig {
  const real = { ...localFileSystem };
  const through = (call: string, serve: () => unknown) =>
    gated(current.getStore(), call, serve).catch((error) => {
      throw error.code === undefined ? new TsrddError('IO_ERROR', error.message) : error;
    });
  for (const name of LOCAL_CALLS)
    localFileSystem[name] = (...args) => through(`${name} ${args[0]}`, () => real[name](...args));
  const create = localFileSystem.create.bind(localFileSystem);
  localFileSystem.create = async (path) => {
    const writer = await create(path);
    return {
      ...writer,
      write: (bytes) => through(`write ${path}`, () => writer.write(bytes)) as Promise<void>,
    };
  };
  return {
    newPath,
    async client() {
      const client: Client = { gate: undefined, run: (work) => current.run(client, () => work({}, {})) };
      return client;
    },
    namesIn: (path) => (existsSync(path) ? readdirSync(path, { recursive: true }).map(String).sort() : []),
    close: () => void Object.assign(localFileSystem, real),
  };
}

/** The seven methods over a flat map. Like many such stores, it moves and deletes a directory a file at a time. */
function customRig(): Rig {
  const files = new Map<string, Buffer>();
  const below = (path: string) => [...files.keys()].filter((key) => key.startsWith(`${path}/`)).sort();
  const treeOf = (path: string) => (files.has(path) ? [path] : below(path));
  const stat = (path: string) =>
    treeOf(path).length === 0
      ? undefined
      : { path, size: files.get(path)?.length ?? 0, isDirectory: !files.has(path) };
  const childrenOf = (path: string) =>
    new Set(below(path).map((key) => `${path}/${key.slice(path.length + 1).split('/', 1)[0]}`));
  const fileSystemOf = (client: Client) => ({
    stat: (path) => gated(client, `stat ${path}`, () => stat(path)),
    list: (path) => gated(client, `list ${path}`, () => [...childrenOf(path)].map(stat)),
    async *read(path, start, end) {
      yield await gated(client, `read ${path}`, () => files.get(path)!.subarray(start, end));
    },
    async create(path) {
      const chunks: Uint8Array[] = [];
      return {
        write: (bytes) => void chunks.push(bytes),
        close: () => gated(client, `write ${path}`, () => void files.set(path, Buffer.concat(chunks))),
      };
    },
    async mkdir() {},
    async rename(from, to) {
      const keys = treeOf(from);
      if (keys.length === 0 || stat(to) !== undefined) throw new Error(`cannot move ${from}`);
      for (const key of keys) {
        await gated(client, `copy ${key}`, () =>
          files.set(to + key.slice(from.length), Buffer.from(files.get(key)!)),
        );
        await gated(client, `delete ${key}`, () => files.delete(key));
      }
    },
    async delete(path) {
      for (const key of treeOf(path).reverse()) await gated(client, `delete ${key}`, () => files.delete(key));
    },
  });
  let made = 0;
  return {
    newPath: () => `flat://host/${made++}`,
    async client() {
      const client: Client = {
        gate: undefined,
        run: (work) => work({ fileSystems: { flat: fileSystemOf(client) } }, {}),
      };
      return client;
    },
    namesIn: (path) => below(path).map((key) => key.slice(path.length + 1)),
    close() {},
  };
}

function serverRig(
  root: string,
  open: () => Promise<Listener<{ op: string; path: string }>>,
  refusal: Reply,
  settingsOf: (origin: string) => object,
  namesUnder: (path: string) => string[],
): Rig {
  const listeners: Listener<never>[] = [];
  let made = 0;
  return {
    newPath: () => `${root}/${made++}`,
    async client() {
      const listener = await open();
      listeners.push(listener as never);
      const client: Client = { gate: undefined, run: (work) => work({}, settingsOf(listener.origin)) };
      listener.meddle = async ({ op, path }, serve) => {
        const fate = (await client.gate?.(`${op} ${path}`)) ?? 'served';
        if (fate === 'refused') return refusal;
        const reply = serve();
        return fate === 'served' ? reply : 'reset';
      };
      return client;
    },
    namesIn: (path) =>
      namesUnder(path.slice(root.length)).map((name) => name.slice(path.length - root.length + 1)),
    close: () => listeners.forEach((listener) => listener.close()),
  };
}

function s3Rig(conditions: S3Server['conditions']): Rig {
  const server = Object.assign(new S3Server(), { conditions, pageSize: 5 });
  const namesUnder = (path: string) =>
    [...server.keys(), ...[...server.uploads.values()].map(({ key }) => `${key} (an open upload)`)]
      .map((key) => `/${key}`)
      .filter((key) => key.startsWith(`${path}/`));
  const refusal = s3Error(403, 'AccessDenied');
  return serverRig(
    's3://bucket',
    () => server.open() as never,
    refusal,
    (endpoint) => ({ s3: { endpoint } }),
    namesUnder,
  );
}

function hdfsRig(): Rig {
  const server = new HdfsServer();
  const refusal = javaException('AccessControlException');
  const settingsOf = (httpAddress: string) => ({ hdfs: { httpAddress } });
  return serverRig(
    'hdfs://',
    () => server.open() as never,
    refusal,
    settingsOf,
    (path) => server.below(path),
  );
}

export const RIGS = {
  local: localRig,
  hdfs: hdfsRig,
  s3: () => s3Rig('kept'),
  's3 that ignores conditions': () => s3Rig('ignored'),
  's3 that refuses conditions': () => s3Rig('refused'),
  custom: customRig,
};
