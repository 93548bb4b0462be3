import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { afterAll, expect, test } from 'vitest';
import { run, systemCommand } from '../harness/index.js';
import { sampleLines } from './word-count.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-local-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ['gzip', '.gz'],
  ['bzip2', '.bz2'],
  ['zstd', '.zst'],
] as const)("the %s command and tsrdd read each other's files", async (codec, extension) => {
  const command = await systemCommand(codec, codec);
  await using sc = await createContext();
  const lines = sampleLines(120_000);
  const text = `${lines.join('\n')}\n`;
  await sc.parallelize(lines, 1).saveAsTextFile(join(folder, codec), { codec });
  expect((await run(command, ['-dc', join(folder, codec, `part-00000${extension}`)])) === text).toBe(true);
  // Some versions of Hadoop misread a file of several frames.
  if (codec === 'zstd')
    expect(await run(command, ['-lv', join(folder, codec, 'part-00000.zst')])).toContain('Frames: 1\n');

  const plain = join(folder, `${codec}.txt`);
  writeFileSync(plain, text);
  await run(command, ['-9', plain]);
  expect((await sc.textFile(plain + extension).collect()).join('\n') === lines.join('\n')).toBe(true);

  // The last byte is part of a checksum, or of gzip's length.
  const bytes = readFileSync(plain + extension);
  bytes[bytes.length - 1] ^= 0x80;
  writeFileSync(plain + extension, bytes);
  await expect(sc.textFile(plain + extension).count()).rejects.toMatchObject({ code: 'MALFORMED_INPUT' });
});

test('a disk that really fills is DISK_FULL, and the old output stays', async () => {
  const program = `
    import { readdirSync } from 'node:fs';
    import { createContext } from 'tsrdd';
    const out = process.env.DISK + '/out';
    const sc = await createContext();
    await sc.parallelize(['old'], 1).saveAsTextFile(out);
    const error = await sc.range(0, 2e6, 1, 4).saveAsTextFile(out, { overwrite: true }).catch((reason) => reason);
    console.log(JSON.stringify([error.code, readdirSync(out), await sc.textFile(out).collect()]));`;
  const DISK = join(folder, 'disk');
  mkdirSync(DISK);
  // The small disk exists only in a mount namespace of this test's own.
  const script = 'mount -t tmpfs -o size=2m none "$DISK" && exec "$0" --input-type=module';
  const options = { cwd: import.meta.dirname, env: { DISK }, input: program };
  const output = await run(
    'unshare',
    ['--map-root-user', '--mount', 'sh', '-c', script, process.execPath],
    options,
  );
  expect(JSON.parse(output)).toEqual(['DISK_FULL', ['_SUCCESS', '_tsrdd.json', 'part-00000'], ['old']]);
});

test('a disk that is read-only says so, as an output and as tempDir', async () => {
  const program = `
    import { createContext } from 'tsrdd';
    const { DISK } = process.env;
    const save = (sc) => sc.range(0, 5).saveAsTextFile(DISK + '/a/b');
    const spill = (sc) => sc.range(0, 5e5).repartition(2).count();
    for (const [job, settings] of [[save, {}], [spill, { memory: '1MB', tempDir: DISK + '/c/d' }]]) {
      const sc = await createContext({ backend: 'sync', ...settings });
      console.log(await job(sc).catch((error) => /EROFS/.test(error.message) || error.message));
      await sc.stop();
    }`;
  const DISK = join(folder, 'read-only');
  mkdirSync(DISK);
  const script = 'mount -t tmpfs -o ro none "$DISK" && exec "$0" --input-type=module';
  const options = { cwd: import.meta.dirname, env: { DISK }, input: program };
  expect(
    await run('unshare', ['--map-root-user', '--mount', 'sh', '-c', script, process.execPath], options),
  ).toBe('true\ntrue\n');
});
