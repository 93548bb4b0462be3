// What makes a task run again, and what does not. Each run is a process of its own.
import { renameSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { node, project } from '../helpers.js';
import { programOf, run, write } from './support.js';

const SUM = 'reduceByKey((a, b) => a + b, 2).values().sum()';
const PRICES = 'export function rate(n) {\n  return n * 2;\n}\n';
const IMPORT = "import { rate } from './prices.js';";
const PRICED = `return sc.textFile('in').map((line) => [line.length, rate(Number(line))]).${SUM};`;
const DAYS = { 'in/1.txt': '1\n2\n', 'in/2.txt': '30\n' };

describe('it notices', () => {
  test('an edit to an imported function', async () => {
    const folder = project({ ...DAYS, 'prices.js': PRICES, 'job.js': programOf(PRICED, IMPORT) });
    expect(await run(folder)).toMatchObject({ result: 66, reused: 0 });
    write(folder, { 'prices.js': PRICES.replace('2', '3') });
    const { result, reused, changes } = await run(folder);
    expect([result, reused, changes[0]]).toEqual([99, 0, 'the function rate at prices.js:1 changed']);
  });

  test('a new file, and computes only that', async () => {
    const job = programOf(
      "return sc.wholeTextFiles('in', 8).map(([, text]) => [1, text.length]).reduceByKey((a, b) => a + b).values().sum();",
    );
    const folder = project({ ...DAYS, 'job.js': job });
    await run(folder);
    write(folder, { 'in/0.txt': '400\n' });
    const { result, reused, changes } = await run(folder);
    expect([result, reused, changes[0]]).toEqual([11, 2, '1 of 3 files is new']);
  });

  test("a package's code and settings, a variable, an argument and the time zone", async () => {
    const body = `scale.set(Number(process.env.SCALE));
      return sc.range(0, 1, 1, 1).map(() => [scale.get(), process.env.NAME, process.argv[2], new Date(0).getHours()].join()).collect();`;
    const library =
      'const options = { scale: 1 }; exports.options = options; exports.set = (n) => (options.scale = n); exports.get = () => options.scale * 1;';
    const folder = project({
      'job.js': programOf(body, "import scale from 'scale';"),
      'node_modules/scale/package.json': { name: 'scale', version: '1.0.0' },
      'node_modules/scale/index.js': library,
    });
    const variables = { SCALE: '2', NAME: 'a', TZ: 'UTC' };
    const seen = async (argument: string) => {
      const { result, changes } = await run(folder, variables, [argument]);
      return [...result, ...changes];
    };
    await seen('x');
    variables.SCALE = '3';
    expect(await seen('x')).toEqual(['3,a,x,0', 'the settings of a package or of a built-in changed']);
    write(folder, { 'node_modules/scale/index.js': library.replace('* 1', '* 10') });
    Object.assign(variables, { NAME: 'b' });
    expect(await seen('x')).toEqual(['30,b,x,0', 'the variable NAME changed', 'the package scale changed']);
    variables.TZ = 'Asia/Tokyo';
    expect(await seen('x')).toEqual(['30,b,x,9', 'the time zone changed']);
    expect(await seen('y')).toEqual(['30,b,y,9', "the program's arguments changed"]);
  });

  test('standard input, and a variable whose name is computed', async () => {
    const body = `const keys = { rate: 'rate' };
      return [await sc.textFile('-').map(Number).sum(), await sc.range(0, 1, 1, 1).map(() => process.env[keys.rate]).collect()];`;
    const folder = project({ 'job.js': programOf(body) });
    const withInput = async (rate: string, input: string) =>
      JSON.parse(
        (await node(folder, ['job.js'], { TSRDD_RESUME: 'kept', TSRDD_BACKEND: 'sync', rate }, input)).stdout,
      );
    await withInput('1', '1\n2\n');
    expect(await withInput('1', '1\n2\n')).toMatchObject({ result: [3, ['1']], computed: 0 });
    expect(await withInput('2', '1\n3\n')).toMatchObject({ result: [4, ['2']], reused: 0 });
  });

  test('the variables that a package or an alias reads, and the working folder', async () => {
    const body = `const one = sc.range(0, 1, 1, 1);
      return [await one.map(() => unit()).collect(), await one.map(() => own.env.UNIT).collect(), await one.map(() => process.cwd().slice(-1)).collect()].flat();`;
    const folder = project({
      'a/job.js': programOf(body, "import own from 'node:process'; import unit from 'unit';"),
      'node_modules/unit/package.json': { name: 'unit', version: '1.0.0' },
      'node_modules/unit/index.js': 'module.exports = () => process.env.UNIT;',
    });
    await run(`${folder}/a`, { UNIT: 'EUR' });
    renameSync(`${folder}/a`, `${folder}/b`);
    expect((await run(`${folder}/b`, { UNIT: 'USD' })).result).toEqual(['USD', 'USD', 'b']);
  });

  test('a variable that a function asks a package for, and no other', async () => {
    const body = `const [one, name, names] = [sc.range(0, 1, 1, 1), 'B', { unit: 'C' }];
      const reads = [() => env.get('A'), () => env.get(name), () => env.get(names.unit), () => env.all().D /* E */];
      const values = [];
      for (const read of reads) values.push(await one.map(read).collect());
      return values.join();`;
    const folder = project({
      'job.js': programOf(body, "import env from 'env';"),
      'node_modules/env/package.json': { name: 'env', version: '1.0.0' },
      'node_modules/env/index.js':
        'exports.get = (name) => process.env[name]; exports.all = () => process.env;',
    });
    const variables = { A: '1', B: '1', C: '1', D: '1', E: '1' };
    await run(folder, variables);
    expect(await run(folder, { ...variables, E: '2' })).toMatchObject({ result: '1,1,1,1', computed: 0 });
    expect((await run(folder, { A: '2', B: '3', C: '4', D: '5' })).result).toBe('2,3,4,5');
  });

  test('that a package may call a service, and warns when that step is reused', async () => {
    const body = `const one = sc.range(0, 1, 1, 1);
      return [await one.map((n) => plain(n)).collect(), await one.map(() => client()).collect()];`;
    const folder = project({
      'job.js': programOf(body, "import client from 'client'; import plain from 'plain';"),
      'node_modules/plain/package.json': { name: 'plain', version: '1.0.0' },
      'node_modules/plain/index.js': 'module.exports = (n) => n;',
      'node_modules/client/package.json': { name: 'client', version: '1.0.0', dependencies: { wire: '1' } },
      'node_modules/client/index.js': "const wire = require('wire'); module.exports = () => wire();",
      'node_modules/wire/package.json': { name: 'wire', version: '1.0.0' },
      'node_modules/wire/index.js':
        "const http = require('node:http'); module.exports = () => http.METHODS[0];",
    });
    expect((await run(folder)).warnings).toEqual([]);
    expect(await run(folder)).toMatchObject({
      computed: 0,
      warnings: [expect.stringContaining('may call a service through the package client')],
    });
  });

  test('that it cannot see into a module which only tasks load, and warns of what a step fetches', async () => {
    const body = `return [
      await sc.range(1, 2, 1, 1).mapAsync(async (n) => (await import('./prices.js')).rate(n)).collect(),
      await sc.range(1, 2, 1, 1).map(() => Date.now() > 0).collect(),
    ];`;
    const folder = project({ 'prices.js': PRICES, 'job.js': programOf(body) });
    await run(folder);
    write(folder, { 'prices.js': PRICES.replace('2', '3') });
    expect(await run(folder)).toMatchObject({
      result: [[3], [true]],
      changes: [expect.stringContaining('loads a module whose code cannot be followed')],
      warnings: [expect.stringContaining('reads the clock')],
    });
  });
});

test('it ignores layout, unrelated state and classes, later steps, tuning, the backend and the folder', async () => {
  const first = `class Cents { constructor(n) { this.n = n; } }
    const cents = sc.textFile('in').map((line) => [line.length, new Cents(rate(Number(line)))]).groupByKey(2);
    return cents.map(([, all]) => all.length).sum();`;
  const second = `class Other { value = 1; }
    const unrelated = { now: Date.now(), other: new Other() };
    sc.accumulator(0);
    sc.range(0, 3).map(() => unrelated.other);
    class Cents {
      // In whole cents.
      constructor(n) { this.n = n }
    }
    const cents = sc.textFile("in").map(line => [line.length, new Cents(rate(Number(line)))]).groupByKey(5);
    return cents.flatMap(([, all]) => all.map((each) => (each instanceof Cents ? each.n : NaN))).sum();`;
  const folder = project({ ...DAYS, 'prices.js': PRICES, 'job.js': programOf(first, IMPORT) });
  const { computed } = await run(folder);
  write(folder, { 'prices.js': `// Prices.\n\n${PRICES}`, 'job.js': programOf(second, IMPORT) });
  renameSync(folder, `${folder}-moved`);
  onTestFinished(() => renameSync(`${folder}-moved`, folder));
  const tuning = { TSRDD_BACKEND: 'threads', TSRDD_MEMORY: '64MB', TSRDD_OPTIMIZE: 'true' };
  expect(await run(`${folder}-moved`, tuning)).toMatchObject({
    result: 66,
    reused: computed - 2,
    computed: 5,
  });
});
