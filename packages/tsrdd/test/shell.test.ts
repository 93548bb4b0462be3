import { expect, test, vi } from 'vitest';
import { node, project, start, TSRDD } from './helpers.js';

const shell = (backend: string, lines: string) =>
  node(project(), [TSRDD, 'shell', '-b', backend, '-w', '1', '--parallelism', '2'], {}, lines);

test.each(['sync', 'threads'])('closures over what was typed work on %s', async (backend) => {
  const { stdout, stderr, status } = await shell(
    backend,
    `const skip = new Set([2])
    let step = 10
    var offset = await sc.range(0, 3).sum()
    void (bare = 1000)
    function shift(n) {
      return n * step + offset + bare;
    }
    const shifted = sc.range(1, 4).filter((n) => !skip.has(n)).map((n) => shift(n))
    void (step = 0)
    await shifted.collect()
    class Parity extends Partitioner { getPartition(key) { return key % 2; } }
    await sc.range(0, 4).keyBy((n) => n).partitionBy(new Parity(2)).keys().glom().collect()
    class File { constructor(name) { this.name = path.basename(name); } }
    const [file] = await sc.parallelize(['a/b']).map((name) => new File(name)).collect()
    void console.log(file instanceof File, file.name)`,
  );
  expect({ stdout, stderr, status }).toEqual({
    stdout: '[ 1013, 1033 ]\n[ [ 0, 2 ], [ 1, 3 ] ]\ntrue b\n',
    stderr: '',
    status: 0,
  });
});

test.each([
  ['await sc.range(0, 1).map(() => sc.range(0, 1)).count()', /`sc` is .*only the driver can use/],
  ['await sc.range(0, 1).map(() => JSON.parse("{")).count()', /map.*JSON/s],
  ['absent', /absent is not defined/],
  ['sc.range(0, 1).map((n) => {', /ended in the middle/],
])('piped input ends at an error: %s', async (line, message) => {
  const { stdout, stderr, status } = await shell('sync', `${line}\nconsole.log('went on')\n`);
  expect(stdout + stderr).toMatch(message);
  expect(stdout).not.toContain('went on');
  expect(status).toBe(1);
});

test('.exit leaves, though a timer is set', async () => {
  expect(await shell('sync', 'void setInterval(() => {}, 1000)\n1\n.exit\n2\n')).toMatchObject({
    stdout: '1\n',
    status: 0,
  });
});

test('Ctrl-C cancels the job and keeps the context', async () => {
  const cwd = project({ 'terminal.cjs': 'process.stdin.isTTY = process.stdout.isTTY = true;' });
  const args = ['--require', './terminal.cjs', TSRDD, 'shell', '-w', '1', '--parallelism', '1'];
  const { child, output, ended } = start(cwd, args, { HOME: cwd, NO_COLOR: '1' });
  const type = async (keys: string, answer: string) => {
    child.stdin.write(keys);
    await vi.waitFor(() => expect(output.stdout).toContain(answer), { timeout: 100_000 });
  };
  await type('', 'tsrdd> ');
  await type("void sc.on('jobEnd', ({ error }) => console.log('ended:', error?.code))\r", 'error?.code))');
  await type(
    "await sc.range(0, 1).foreach(() => { console.log('loop' + 'ing'); return new Promise(() => {}); })\r",
    'looping',
  );
  await type('\x03', 'ended: CANCELLED');
  await type('await sc.range(0, 100).sum()\r', '4950');
  child.stdin.write('\x04');
  expect((await ended).status).toBe(0);
});
