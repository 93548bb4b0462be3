import { mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { readFormatOf } from '../src/formats/registry.js';
import { localFileSystem } from '../src/fs/local.js';
import { planRead } from '../src/index.js';
import { InputFile } from '../src/read/input-file.js';
import { openSplit } from '../src/worker.js';
import { openPart, OutputJob, surveyOf, type WrittenPart } from '../src/writing.js';

export const SEED = 20_260_101;
export const CODEC_NAMES = ['deflate', 'gzip', 'bzip2', 'snappy', 'lz4', 'zstd'] as const;

const DEFAULTS = { parallelism: 16, maxRecordSize: 2 ** 28, maxLineLength: 2 ** 28, maxDepth: 1000 };

const root = mkdtempSync(join(tmpdir(), 'tsrdd-io-'));
afterAll(() => rmSync(root, { recursive: true }));
let made = 0;

/** A path at which nothing is yet. */
export function newPath(): string {
  return join(root, String(made++));
}

export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = newPath();
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileWith(content: string | Uint8Array, name = 'input'): string {
  return join(folderWith({ [name]: content }), name);
}

async function recordsOf(source, split, { classes, warn, ...settings }) {
  const opened = await openSplit(source, split, { limits: { ...DEFAULTS, ...settings }, classes, warn });
  const batches: unknown[][] = [];
  for await (const batch of opened.batches()) batches.push(batch);
  return batches.flat();
}

/** Does what the engine does with a source. */
export async function readPartitions(source, settings = {}) {
  const partitions: unknown[][] = [];
  for (const split of await planRead(source, {
    settings: { ...DEFAULTS, ...settings } as never,
    warn: settings.warn,
  }))
    partitions.push(await recordsOf(source, split, settings));
  return partitions;
}

export async function read(format: string, paths: string | string[], options = {}, settings = {}) {
  return (await readPartitions({ format, paths: [paths].flat(), ...options }, settings)).flat();
}

/** Reads a local file as if the planner had wanted to cut it at `wanted`. */
export async function readCut(format: string, path: string, wanted: number[], options = {}) {
  const source = { format, paths: [path], ...options };
  const { size } = statSync(path);
  const file = new InputFile(localFileSystem, { path, size }, { limits: DEFAULTS as never });
  const cuts = await (await readFormatOf(source).reader()).cut!(file, wanted, source, undefined);
  const partitions: unknown[][] = [];
  for (const [i, start] of [0, ...cuts].entries()) {
    const range = { path, size, start, end: cuts[i] ?? size };
    partitions.push(await recordsOf(source, { ranges: [range], services: {} }, {}));
  }
  return partitions;
}

/** Cuts a file in two at each offset, and then at all of them at once. */
export async function expectSameAtEveryCut(format: string, path: string, expected: unknown[], options = {}) {
  const offsets = Array.from({ length: Math.max(0, statSync(path).size - 1) }, (_, i) => i + 1);
  for (const cuts of [...offsets.map((offset) => [offset]), offsets])
    expect((await readCut(format, path, cuts, options)).flat(), `cut at ${cuts.join()}`).toEqual(expected);
}

/** Reads `bytes` from a file system that gives `step` of them at a time. */
export function readInSteps(format: string, bytes: Buffer, step: number, options = {}, name = 'file') {
  const path = `memory://host/${name}`;
  const memory = {
    stat: async (asked) => (asked === path ? { path, size: bytes.length, isDirectory: false } : undefined),
    *read(_path, start, end) {
      for (let at = start; at < end; at += step) yield bytes.subarray(at, Math.min(end, at + step));
    },
  };
  return read(format, path, { ...options, fileSystems: { memory } });
}

export function sinkOf(format: string, options = {}) {
  const own = {
    csv: { delimiter: ',', header: true, guardFormulas: true },
    sequence: { blocks: true },
  }[format];
  return { format, path: newPath(), prefix: 'part-', overwrite: false, ...own, ...options };
}

export async function writePart(sink, job: OutputJob, index: number, records, { classes, ...settings } = {}) {
  const writer = await openPart(sink, job.place, index, { limits: { ...DEFAULTS, ...settings }, classes });
  try {
    for (const record of records) if (writer.add(record)) await writer.flush();
    return { ...(await writer.close()), isEmpty: records.length === 0 };
  } catch (error) {
    await writer.abort();
    throw error;
  }
}

/** Does what the engine does with a sink, and returns its directory. */
export async function write(
  format: string,
  partitions: unknown[][],
  options = {},
  settings = {},
): Promise<string> {
  let sink = sinkOf(format, options);
  const job = await OutputJob.begin(sink, settings as never);
  try {
    sink = await job.conform(sink);
    const survey = await surveyOf(sink);
    if (survey !== undefined) {
      const findings = partitions.flatMap((records) => {
        const surveyor = survey.surveyor();
        records.some((record) => surveyor.add(record));
        return surveyor.finish();
      });
      sink = survey.complete(findings);
    }
    const parts: WrittenPart[] = [];
    for (const [index, records] of partitions.entries())
      parts.push(await writePart(sink, job, index, records, settings));
    await job.commit(sink, parts);
    return sink.path;
  } catch (error) {
    throw await job.abort(error);
  }
}

export async function expectFailure(work: Promise<unknown>, code: string, ...mentions: string[]) {
  const error = await work.then(
    (value) => ({ code: 'none', message: `It gave ${JSON.stringify(value)?.slice(0, 300)}` }),
    (reason) => reason,
  );
  expect(error.code, error.message).toBe(code);
  for (const text of mentions) expect(error.message).toContain(text);
}

/** Stands in for an accumulator. */
export function counter() {
  return {
    value: 0,
    add(n: number) {
      this.value += n;
    },
  };
}

/** Each proper prefix of `bytes`, from length 1. */
export function truncationsOf(bytes: Buffer): Buffer[] {
  return Array.from({ length: bytes.length - 1 }, (_, i) => bytes.subarray(0, i + 1));
}

export function altered(bytes: Buffer, at: number, value: number): Buffer {
  const copy = Buffer.from(bytes);
  copy[at] = value;
  return copy;
}
