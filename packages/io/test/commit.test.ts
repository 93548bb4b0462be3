import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { localFileSystem as local } from '../src/fs/local.js';
import { OutputJob } from '../src/writing.js';
import { expectFailure, fileWith, folderWith, newPath, read, sinkOf, write, writePart } from './helpers.js';

const contentsOf = (folder: string) => readdirSync(folder, { recursive: true }).map(String).sort();

/** The local disk as `disk://`, with `before` called ahead of each change to it. */
function watchedDisk(before: (what: string) => void) {
  const real = (path) => path.slice('disk://'.length);
  const named = (status) => status && { ...status, path: `disk://${status.path}` };
  const changing =
    (name) =>
    async (...paths) => (before(`${name} ${paths.at(-1)}`), local[name](...paths.map(real)));
  const disk = {
    stat: async (path) => named(await local.stat(real(path))),
    list: async (path) => (await local.list(real(path))).map(named),
    read: (path, start, end) => local.read(real(path), start, end),
    ...Object.fromEntries(['create', 'mkdir', 'rename', 'delete'].map((name) => [name, changing(name)])),
  };
  return { disk };
}

test('there is a file for each partition, and _SUCCESS comes last', async () => {
  const changes: string[] = [];
  const path = `${newPath()}/nested`;
  await write('text', [['a'], []], {
    path: `disk://${path}`,
    fileSystems: watchedDisk((what) => changes.push(what)),
  });
  expect(contentsOf(path)).toEqual(['_SUCCESS', 'part-00000', 'part-00001']);
  const created = changes.filter((what) => what.startsWith('create'));
  expect(created.filter((what) => !what.includes('/_temporary/'))).toEqual([changes.at(-1)]);
  expect(changes.at(-1)).toBe(`create disk://${path}/_SUCCESS`);
});

test('only the attempt that is committed shows', async () => {
  const sink = sinkOf('text');
  const job = await OutputJob.begin(sink, {} as never);
  const attempts = await Promise.all(
    ['first', 'second', 'third'].map((text) => writePart(sink, job, 0, [text])),
  );
  await expectFailure(read('text', sink.path), 'MALFORMED_INPUT', 'has not finished');
  await job.commit(sink, [attempts[1]]);
  await expectFailure(writePart(sink, job, 0, ['late']), 'FILE_NOT_FOUND');
  expect([contentsOf(sink.path), await read('text', sink.path)]).toEqual([
    ['_SUCCESS', 'part-00000'],
    ['second'],
  ]);
});

test('whatever exists is refused and kept', async () => {
  const [empty, file] = [folderWith({}), fileWith('mine')];
  await expectFailure(write('text', [['a']], { path: empty }), 'OUTPUT_EXISTS', 'overwrite');
  await expectFailure(write('text', [['a']], { path: file, overwrite: true }), 'OUTPUT_EXISTS', 'as a file');
  expect([contentsOf(empty), readFileSync(file, 'utf8')]).toEqual([[], 'mine']);
});

test('overwrite will not replace a directory that holds the working directory', async () => {
  const [folder, previous] = [folderWith({ 'project/precious': '' }), process.cwd()];
  process.chdir(`${folder}/project`);
  try {
    for (const path of ['.', folder])
      await expectFailure(write('text', [['a']], { path, overwrite: true }), 'INVALID_ARGUMENT', 'working');
  } finally {
    process.chdir(previous);
  }
  expect(contentsOf(folder)).toEqual(['project', 'project/precious']);
});

test('of two jobs that start on one new directory, at most one goes on', async () => {
  const path = newPath();
  const outcomes = await Promise.allSettled(['a', 'b'].map((line) => write('text', [[line]], { path })));
  const refusals = outcomes.filter((outcome) => outcome.status === 'rejected');
  expect(refusals.length).toBeGreaterThan(0);
  for (const { reason } of refusals) expect(reason.code).toBe('OUTPUT_EXISTS');
});

describe.each([false, true])('at each change to the disk (overwrite %s)', (overwrite) => {
  const [OLD, NEW] = [
    ['old 0', 'old 1', 'old 2'],
    ['new 0', 'new 1'],
  ];

  /** Runs a job whose changes fail when `fails` says so, for each step in turn, until a job gets through. */
  async function* outcomes(fails: (change: number, step: number) => boolean) {
    for (let step = 0; ; step++) {
      const path = overwrite
        ? await write(
            'text',
            OLD.map((line) => [line]),
          )
        : newPath();
      let change = 0;
      const fileSystems = watchedDisk(() => {
        if (fails(change++, step)) throw Object.assign(new Error('no space left'), { code: 'ENOSPC' });
      });
      const options = { path: `disk://${path}`, fileSystems, overwrite };
      const error = await write(
        'text',
        NEW.map((line) => [line]),
        options,
      ).then(
        () => undefined,
        (reason) => reason,
      );
      const lines = await read('text', path).catch(() => undefined);
      yield { error, lines, path, isMarked: existsSync(`${path}/_SUCCESS`) };
      if (change <= step) return expect([step > 8, error, lines]).toEqual([true, undefined, NEW]);
    }
  }

  test('a killed job leaves the old result, the whole new one, or nothing that reads', async () => {
    for await (const { lines, isMarked, path } of outcomes((change, step) => change >= step)) {
      expect([OLD, NEW, ...(isMarked ? [] : [undefined])]).toContainEqual(lines);
      if (!overwrite || lines !== undefined) continue;
      const kept = contentsOf(path).filter((name) => /part-\d+$/.test(name));
      expect(kept.map((name) => readFileSync(`${path}/${name}`, 'utf8').trim())).toEqual(
        expect.arrayContaining(OLD),
      );
    }
  });

  test('a full disk is DISK_FULL, and leaves things as they were until the last two changes', async () => {
    const states: unknown[] = [];
    for await (const { error, lines, path, isMarked } of outcomes((change, step) => change === step)) {
      if (error === undefined) continue;
      expect(error.code).toBe('DISK_FULL');
      states.push({
        lines,
        isMarked,
        exists: existsSync(path),
        isLate: error.message.includes('left unfinished'),
      });
    }
    const before = {
      lines: overwrite ? OLD : undefined,
      isMarked: overwrite,
      exists: overwrite,
      isLate: false,
    };
    const unfinished = { lines: undefined, isMarked: false, exists: true, isLate: true };
    expect(states).toEqual([...Array(states.length - 2).fill(before), unfinished, unfinished]);
  });
});

test('a key in a file name stays one visible directory within the output', async () => {
  const keys = ['../up', '/etc', '..', '.', '', '_SUCCESS', 'a\\b', 'a\0', '%2F', '-rf', 'é ü'];
  const path = `${newPath()}/out`;
  await write('textByKey', [keys.map((key, i) => [key, i])], { path });
  expect(readdirSync(dirname(path))).toEqual(['out']);
  const decoded = readdirSync(path)
    .filter((name) => name !== '_SUCCESS')
    .map((name) => (name === '%' ? '' : decodeURIComponent(name)));
  expect(decoded.sort()).toEqual(keys.toSorted());
  expect(await read('text', `${path}/*`)).toHaveLength(keys.length);
  await expectFailure(write('textByKey', [[['x'.repeat(300), 1]]]), 'UNSUPPORTED_VALUE', 'too long');
});

describe("a user's output format", () => {
  const pairs = Array.from({ length: 5000 }, (_, i) => [i, i]);
  const writeWith = (run, partitions = [pairs]) =>
    write('custom', partitions, { outputFormat: { write: run }, conf: {} });
  const copyTo = (name) => async (records, task) => {
    const file = task.create(name);
    for await (const [key] of records) await file.write(`${key}\n`);
  };

  test('gets every record', async () => {
    expect(await read('text', `${await writeWith(copyTo('a/b'))}/a/b`)).toEqual(
      pairs.map(([key]) => `${key}`),
    );
  });

  test('sees each record as it was, when the program reuses one', async () => {
    function* reused() {
      const [pair, box] = [[0, 0], [0]];
      for (pair[0] of [1, 2]) yield pair;
      for (box[0] of [3, 4]) yield [box, 0];
    }
    expect(await read('text', await writeWith(copyTo('a'), [reused() as never]))).toEqual([
      '1',
      '2',
      '3',
      '4',
    ]);
  });

  test.each(['../x', '/x', 'a/../../x', '_SUCCESS', '_temporary/x', 'a\\b'])(
    'cannot create %s',
    async (name) => {
      await expectFailure(writeWith(copyTo(name)), 'INVALID_ARGUMENT', 'within the output directory');
    },
  );

  test('cannot lose records or files unnoticed', async () => {
    await expectFailure(
      writeWith(async () => {}),
      'USER_ERROR',
      'every record',
    );
    await expectFailure(writeWith(copyTo('same'), [pairs, pairs]), 'INVALID_ARGUMENT', 'Two partitions');
    await expectFailure(
      writeWith(() => Promise.reject(new Error('boom'))),
      'USER_ERROR',
      'boom',
    );
  });
});
