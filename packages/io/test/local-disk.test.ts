import { createRequire } from 'node:module';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { localFileSystem as local } from '../src/fs/local.js';
import { parentOf } from '../src/fs/paths.js';
import { expectFailure, fileWith, newPath, read, write } from './helpers.js';

const fs = createRequire(import.meta.url)('node:fs');
const failure = (code: string) => Object.assign(new Error(code), { code });

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

/** Calls `onChange` before each change to the disk, and gives the files and folders that a power cut might now set back. */
function watchUnflushed(onChange: (path: string) => void): Set<string> {
  const real = { ...local };
  onTestFinished(() => void Object.assign(local, real));
  const unflushed = new Set<string>();
  const moving = (name: string) => async (from, to, options) => {
    onChange(to);
    // Flushing a rename's new folder is enough for a file to be found. Its old one matters only in the table.
    for (const path of from.includes('/_temporary/') ? [to] : [from, to]) unflushed.add(parentOf(path));
    if (unflushed.delete(from)) unflushed.add(to);
    return real[name](from, to, options);
  };
  Object.assign(local, {
    rename: moving('rename'),
    place: moving('place'),
    async create(path) {
      onChange(path);
      unflushed.add(parentOf(path));
      const writer = await real.create(path);
      return { ...writer, write: (bytes) => (unflushed.add(path), writer.write(bytes)) };
    },
    async mkdir(path) {
      for (let made = path; !fs.existsSync(made); made = parentOf(made)) unflushed.add(parentOf(made));
      return real.mkdir(path);
    },
    async flush(paths) {
      await real.flush!(paths);
      for (const path of paths) unflushed.delete(path);
    },
  });
  return unflushed;
}

test.each([{ overwrite: true }, { mode: 'append' }, { mode: 'replacePartitions' }])(
  'with %o, each step of a commit is on the disk before the next begins',
  async (options) => {
    const path = `${newPath()}/new/table`;
    const atSteps: string[][] = [];
    let hasMoved = false;
    const unflushed = watchUnflushed((changed) => {
      const isFirstMove = !hasMoved && changed.includes('/replaced/');
      hasMoved ||= isFirstMove;
      const isStep = isFirstMove || /(_CLEARED|_PLACED|table\/_tsrdd.json|table\/_SUCCESS)$/.test(changed);
      // Before the manifest moves in, the new folders have been made. The old files' folder is empty at first.
      const mayWait = changed.endsWith('.json') ? /table(\/a=\d)?$/ : isFirstMove ? /replaced$/ : /^$/;
      if (isStep) atSteps.push([...unflushed].filter((each) => !mayWait.test(each)));
    });
    for (const more of [{}, options]) {
      await write('json', [[1, 2].map((b) => ({ a: 1, b, n: 1 }))], {
        path,
        partitionBy: ['a', 'b'],
        ...more,
      });
      expect([...unflushed]).toEqual([]);
    }
    expect(atSteps).toEqual(Array.from({ length: 9 }, () => []));
  },
);

test('a single file is flushed, with its folders', async () => {
  const unflushed = watchUnflushed(() => {});
  await write('text', [['a']], { path: `${newPath()}/new/file`, single: true });
  expect([...unflushed].filter((path) => !path.includes('.tsrdd'))).toEqual([]);
});

test('a disk that cannot flush is no error, but one that fails to is', async () => {
  const path = await write('text', [['old']]);
  const flushing = (code: string) =>
    vi
      .spyOn(fs.promises, 'open')
      .mockResolvedValue({ sync: () => Promise.reject(failure(code)), close: async () => {} });
  flushing('EINVAL');
  await write('text', [['new']], { path, overwrite: true });
  flushing('EIO');
  await expectFailure(write('text', [['lost']], { path, overwrite: true }), 'IO_ERROR', 'Cannot flush');
  expect(await read('text', path)).toEqual(['new']);
});

test('a rename is tried again while the file is locked, but not for ever', async () => {
  vi.useFakeTimers();
  const [from, to] = [fileWith('a'), newPath()];
  const fail = (code: string) => () => {
    throw failure(code);
  };
  const rename = vi
    .spyOn(fs, 'renameSync')
    .mockImplementationOnce(fail('EPERM'))
    .mockImplementationOnce(fail('EBUSY'));
  await Promise.all([local.rename(from, to), vi.runAllTimersAsync()]);
  expect(fs.readFileSync(to, 'utf8')).toBe('a');
  rename.mockImplementation(fail('EBUSY'));
  await Promise.all([
    expectFailure(local.place!(to, from, { overwrite: true }), 'IO_ERROR', 'EBUSY'),
    vi.runAllTimersAsync(),
  ]);
});
