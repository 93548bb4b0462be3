import { basename, isAbsolute, resolve } from 'node:path';
import { CALLER_DIR } from '../paths.js';
import { BARE_NODE, BASELINE } from '../results/model.js';
import { duckdb } from './duckdb.js';
import type { Absent, Engine } from './engine.js';
import { bareNode, plainNode, tsrddOn } from './node.js';
import { jvmSpark, pyspark, tsrddOnSpark } from './spark.js';

/** Finds an engine and makes it ready, which may take a moment. */
export type EngineFinder = () => Engine | Absent;

/** In the order of the report's columns. */
export const ENGINES: ReadonlyMap<string, EngineFinder> = new Map<string, EngineFinder>([
  [BARE_NODE, () => bareNode],
  [BASELINE, () => plainNode],
  ...['sync', 'threads', 'websocket-cluster'].map((backend): [string, EngineFinder] => [
    backend,
    () => tsrddOn(() => ({ backend })),
  ]),
  ['spark', tsrddOnSpark],
  ['jvm-spark', jvmSpark],
  ['pyspark', pyspark],
  ['duckdb', duckdb],
]);

/**
 * A third-party backend, by package name or path, with the name of its column. It runs in the caller's folder
 * and environment, where its package and its `backendOptions` are found.
 */
export function thirdParty(specifier: string): [name: string, EngineFinder] {
  const isPath = specifier.startsWith('.') || isAbsolute(specifier);
  const backend = isPath ? resolve(CALLER_DIR, specifier) : specifier;
  const engine = tsrddOn(() => ({ backend }), { env: process.env, cwd: CALLER_DIR });
  return [isPath ? basename(backend) : specifier, () => engine];
}
