// Real programs that configure real packages. Each prints what a function gives on the driver, on sync and on threads.
import {
  chmodSync,
  existsSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { node, project } from './helpers.js';

const HARNESS = `
import { createContext } from 'tsrdd';
const report = { warnings: [] };
const contexts = await Promise.all(['threads', 'sync'].map((backend) => createContext({ backend, workers: 1 })));
for (const sc of contexts) sc.on('warning', ({ message }) => report.warnings.push(message));
export { contexts };
export async function probe(name, fn, record = 0) {
  report[name] = [];
  for (const sc of contexts) report[name].push(await sc.parallelize([record], 1).map(fn).first());
}
process.on('exit', () => console.log(JSON.stringify(report)));
`;

async function run(files: Record<string, string>, packages: string[] = [], variables = {}) {
  const folder = project({ ...files, 'harness.js': HARNESS });
  for (const name of packages) {
    const installed = realpathSync(join(import.meta.dirname, '../../../node_modules', name));
    symlinkSync(installed, join(folder, 'node_modules', name));
  }
  const { stdout, stderr } = await node(folder, ['main.js'], variables);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

const twice = (value: unknown) => [value, value];

test('plugins, locales and options, wherever and whenever the program sets them', async () => {
  const report = await run(
    {
      'dates.js': `
        import dayjs from 'dayjs';
        import 'dayjs/locale/de.js';
        import utc from 'dayjs/plugin/utc.js';
        for (const plugin of [utc]) dayjs.extend(plugin);
        export default dayjs;`,
      'main.js': `
        import Decimal from 'decimal.js';
        import * as luxon from 'luxon';
        import day from './dates.js';
        import { probe } from './harness.js';
        function start({ DIGITS }) {
          if (DIGITS) Decimal.set({ precision: Number(DIGITS) });
          const { Settings: settings } = luxon;
          settings.defaultZone = 'Asia/Tehran';
        }
        start(process.env);
        await probe('record', (amount) => amount.div(7).toString(), new Decimal(1));
        const all = (time) => [day.utc(time).format('MMMM HH'), luxon.DateTime.fromMillis(time).toFormat('HH:mm')];
        await probe('first', all);
        day.locale('de');
        luxon.Settings.defaultZone = 'utc';
        await probe('changed', all);`,
    },
    ['dayjs', 'decimal.js', 'luxon'],
    { DIGITS: '3' },
  );
  expect(report).toEqual({
    warnings: [],
    record: twice('0.143'),
    first: twice(['January 00', '03:30']),
    changed: twice(['Januar 00', '00:00']),
  });
}, 60_000);

const LIBRARY = {
  'node_modules/lib/package.json': '{ "name": "lib", "type": "module", "main": "index.js" }',
  'node_modules/lib/index.js': `
    let options = Object.freeze({ digits: 0 });
    const helpers = new Map();
    const notes = new WeakMap();
    export const hooks = {};
    export function configure(changes) { options = Object.freeze({ ...options, ...changes }); }
    export function register(name, helper) { helpers.set(name, helper); }
    export function setNote(note) { notes.set(hooks, note); }
    export function setMode(mode) { globalThis.libMode = mode; }
    export function fixed(n) { return n.toFixed(options.digits); }
    export function describe() { return [helpers.get('shout')?.('a'), notes.get(hooks), globalThis.libMode]; }`,
};

test('any package, wherever it keeps its state, with no statement run twice', async () => {
  const report = await run({
    ...LIBRARY,
    'main.js': `
      import { appendFileSync, readFileSync } from 'node:fs';
      import { configure, describe, fixed, register, setMode, setNote } from 'lib';
      import { probe } from './harness.js';
      const digits = () => (appendFileSync('log', '.'), 2);
      const mark = '!';
      configure({ digits: digits() });
      register('shout', (text) => text + mark);
      setNote('noted');
      setMode('quiet');
      await probe('all', (n) => [fixed(n), ...describe(), readFileSync('log', 'utf8')]);`,
  });
  expect(report).toEqual({ warnings: [], all: twice(['0.00', 'a!', 'noted', 'quiet', '.']) });
}, 60_000);

const UNMARKED = {
  variable: ['let n = 0; export const digits = (to) => { const old = n; n = to; return old; }', 'digits(2)'],
  helper: [
    'const all = { n: 0 }; const put = (into, from) => Object.assign(into, from); export const tune = (to) => !put(all, to)',
    'tune({ n: 2 })',
    'all.n',
  ],
  method: [
    'export const api = { n: 0, digits(to) { const self = this; self.n = to; } }',
    'api.digits(2)',
    'api.n',
  ],
  alias: ['const all = { n: 0 }; export const theme = () => all', 'theme(); alias0.n = 2', 'all.n'],
  list: ['export const rules = []', 'rules.push(1, 1)', 'rules.length'],
};

test('a setter of any name whose result is kept, and a change through what a call returned', async () => {
  const ways = Object.entries(UNMARKED);
  const files = ways.flatMap(([name, [source, , value = 'n']]) => [
    [`node_modules/${name}/package.json`, '{ "type": "module", "main": "index.js" }'],
    [`node_modules/${name}/index.js`, `${source}; export const read = () => ${value};`],
  ]);
  const report = await run({
    ...Object.fromEntries(files),
    'main.js': `
      import { probe } from './harness.js';
      ${ways.map(([name, [, call]]) => `import * as ${name} from '${name}'; const ${name}0 = ${name}.${call};`).join('\n')}
      await probe('all', () => [${ways.map(([name]) => `${name}.read()`).join()}]);`,
  });
  expect(report).toEqual({ warnings: [], all: twice(ways.map(() => 2)) });
}, 60_000);

test("workers do not repeat the driver's random state", async () => {
  const { id, drawn, warnings } = await run({
    'node_modules/ids/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/ids/index.js': `
      import { randomBytes, randomFillSync } from 'node:crypto';
      let pool, used = 0, prefix = '';
      export function setPrefix(text) { prefix = text; }
      class Generator { state = [Math.random()]; seen = new Proxy({}, {}); }
      export const generator = new Generator();
      export const draw = () => [generator.state[0], (generator.bytes ??= randomBytes(8)).toString('hex')];
      export function getPrefix() { return prefix; }
      export function id() {
        if (!pool) randomFillSync((pool = Buffer.alloc(256)));
        return prefix + pool.toString('hex', used, (used += 16));
      }`,
    'main.js': `
      import { draw, generator, id, setPrefix } from 'ids';
      import { probe } from './harness.js';
      setPrefix('p-');
      const first = [id(), draw()];
      await probe('instance', () => generator.state.length);
      await probe('drawn', () => draw());
      await probe('id', () => id());`,
  });
  expect([id, warnings]).toEqual([twice(expect.stringMatching(/^p-\w{32}$/)), []]);
  expect(new Set([id, drawn].flat(2)).size).toBe(6);
}, 60_000);

test.each([
  ['warns on every backend', '', 2],
  ['is left to sc.setup', 'for (const sc of contexts) sc.setup(connect);', 0],
])(
  'a setting that cannot travel %s',
  async (_, setup, count) => {
    const { warnings } = await run({
      ...LIBRARY,
      'main.js': `
      import { Socket } from 'node:net';
      import * as lib from 'lib';
      import { contexts, probe } from './harness.js';
      const connect = () => { lib.hooks.socket = new Socket(); };
      connect();
      ${setup}
      await probe('fixed', (n) => lib.fixed(n));`,
    });
    expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/package lib\b.*a Socket.*sc\.setup/)));
  },
  60_000,
);

const moduleNamed = (name: string, source: string, manifest = {}) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ type: 'module', main: 'index.js', ...manifest }),
  [`node_modules/${name}/index.js`]: source,
});

test('settings that no statement of the program shows', async () => {
  const report = await run({
    ...moduleNamed('core', 'export const options = { digits: 0 }; export const tables = {};'),
    'node_modules/core/de.js': "import { tables } from './index.js'; tables.de = ',';",
    ...moduleNamed('house-style', "import { options } from 'core'; options.digits = 2;"),
    ...moduleNamed(
      'money',
      `import { options, tables } from 'core';
       class Printer { sign = ''; setSign(sign) { this.sign = sign; } print(n) { return this.sign + n; } }
       const printer = new Printer();
       export const sign = printer.setSign.bind(printer), print = printer.print.bind(printer);
       const scaler = (factor) => (n) => n * factor;
       let scale = scaler(1);
       export const scaleBy = (factor) => void (scale = scaler(factor));
       export const show = (n) => print(scale(n).toFixed(options.digits).replace('.', tables.de));`,
      { dependencies: { core: '*' } },
    ),
    'main.js': `
      import 'house-style';
      import * as money from 'money';
      import { probe } from './harness.js';
      await import(['core', 'de.js'].join('/'));
      [['sign', '€'], ['scaleBy', 3]].forEach(([name, value]) => money[name](value));
      const { show, print } = money;
      await probe('shown', (n) => [show(n), print(n)], 1);`,
  });
  expect(report).toEqual({ warnings: [], shown: twice(['€3,00', '€1']) });
}, 60_000);

test("changes to the language's globals and to Node's modules, which are undone too", async () => {
  const report = await run({
    ...moduleNamed(
      'polyfill',
      'Object.defineProperty(Array.prototype, "second", { get() { return this[1]; } });',
    ),
    'main.js': `
      import 'polyfill';
      import { EventEmitter } from 'node:events';
      import net from 'node:net';
      import util from 'node:util';
      import { contexts, probe } from './harness.js';
      const { toJSON } = Date.prototype;
      Date.prototype.toJSON = function () { return toJSON.call(this).slice(0, 10); };
      BigInt.prototype.toJSON = function () { return Number(this); };
      const line = () => JSON.stringify([new Date(0), 1n]);
      await probe('language', line);
      await probe('polyfill', (list) => list.second, [1, 2]);
      const saved = [];
      for (const sc of contexts) {
        await sc.parallelize([{ day: new Date(0) }], 1).repartition(1).saveAsJsonFile('out', { overwrite: true });
        saved.push(await sc.textFile('out').first());
      }
      await probe('saved', () => saved);
      Date.prototype.toJSON = toJSON;
      await probe('undone', line);
      util.inspect.defaultOptions.depth = 0;
      EventEmitter.defaultMaxListeners = 3;
      net.setDefaultAutoSelectFamilyAttemptTimeout(77);
      globalThis.structuredClone = (value) => ['cloned', value];
      await probe('node', () => [
        util.inspect({ a: {b: 1} }), new EventEmitter().getMaxListeners(), net.getDefaultAutoSelectFamilyAttemptTimeout(), structuredClone(1),
      ]);`,
  });
  expect(report).toEqual({
    warnings: [],
    language: twice('["1970-01-01",1]'),
    polyfill: twice(2),
    saved: twice(twice('{"day":"1970-01-01"}')),
    undone: twice('["1970-01-01T00:00:00.000Z",1]'),
    node: twice(['{ a: [Object] }', 3, 77, ['cloned', 1]]),
  });
}, 60_000);

test('a built-in function that was captured stays itself when the program replaces it', async () => {
  const report = await run({
    'main.js': `
      import querystring, { escape } from 'node:querystring';
      import { contexts, probe } from './harness.js';
      const { cbrt } = Math;
      const rdds = contexts.flatMap((sc) => [
        sc.parallelize([8]).map((n) => [escape(n), querystring.escape(n)]),
        sc.range(0, 2e6, 1, 1).map((n) => cbrt(n * 0 + 8) + Math.cbrt(n)).map((n) => [n, 1]).reduceByKey((a, b) => a + b),
      ]);
      querystring.escape = () => 'escaped';
      Math.cbrt = () => 10;
      const results = [];
      for (const rdd of rdds) results.push(await rdd.first());
      await probe('results', () => results);`,
  });
  const results = twice([
    ['8', 'escaped'],
    [12, 2e6],
  ]).flat();
  expect(report).toEqual({ warnings: [], results: twice(results) });
}, 60_000);

test('a polyfill that keeps notes, and a class that wraps a built-in one', async () => {
  const report = await run({
    ...moduleNamed(
      'notes',
      'const all = new WeakMap(); Reflect.note = (it, text) => all.set(it, text); Reflect.noteOf = (it) => all.get(it);',
    ),
    'main.js': `
      import 'notes';
      import { probe } from './harness.js';
      const column = {};
      Reflect.note(column, 'Price');
      await probe('note', () => Reflect.noteOf(column));
      const Original = Intl.NumberFormat;
      Intl.NumberFormat = function (locale = 'de') { return new Original(locale); };
      Intl.NumberFormat.prototype = Original.prototype;
      await probe('format', (n) => new Intl.NumberFormat().format(n), 0.5);
      let state = 1;
      Math.random = () => 1 / ++state;
      await probe('seeded', (n) => n);`,
  });
  const warnings = twice(expect.stringMatching(/Math\.random cannot be copied.*one seed/));
  expect(report).toEqual({ warnings, note: twice('Price'), format: twice('0,5'), seeded: twice(0) });
}, 60_000);

test('a change to a built-in that cannot travel is warned of', async () => {
  const { warnings } = await run({
    'main.js': `
      import { probe } from './harness.js';
      const ready = Promise.resolve();
      Map.prototype.toJSON = () => String(ready);
      await probe('line', (n) => n);`,
  });
  expect(warnings).toEqual(
    twice(expect.stringMatching(/Map\.prototype\.toJSON cannot be copied.*a Promise/)),
  );
}, 60_000);

test('a package knows the classes and objects that tasks have copies of', async () => {
  const report = await run({
    ...moduleNamed(
      'rules',
      `const byClass = new Map(), labels = new WeakMap(), marked = new WeakSet(), KIND = Symbol('kind'), NONE = {};
       export const rule = (type, test) => byClass.set(type, test);
       export const check = (instance) => byClass.get(instance.constructor)(instance);
       export const label = (object, text) => (labels.set(object, text), marked.add(object), object);
       export const labelOf = (object) => [labels.get(object), marked.has(object)];
       export const empty = () => ({ [KIND]: 'box', content: NONE });
       export const isEmpty = (box) => box[KIND] === 'box' && box.content === NONE;`,
    ),
    'main.js': `
      import { check, empty, isEmpty, label, labelOf, rule } from 'rules';
      import { contexts, probe } from './harness.js';
      class User { constructor(age) { this.age = age; } }
      rule(User, (user) => user instanceof User && user.age >= 18);
      label(User.prototype, 'a user');
      const [column, box] = [label({}, 'Price'), empty()];
      await probe('class', (age) => [check(new User(age)), labelOf(User.prototype)], 20);
      await probe('record', (user) => [check(user), labelOf(Object.getPrototypeOf(user))], new User(3));
      await probe('objects', () => [labelOf(column), labelOf({}), isEmpty(box)]);
      const shared = [];
      for (const sc of contexts) {
        const handle = sc.broadcast(Object.assign(column, { show() {} }));
        shared.push(await sc.range(0, 1).map(() => labelOf(handle.value)).first());
      }
      await probe('broadcast', () => shared);`,
  });
  expect(report).toEqual({
    warnings: [],
    class: twice([true, ['a user', true]]),
    record: twice([false, ['a user', true]]),
    objects: twice([['Price', true], [null, false], true]),
    broadcast: twice(twice(['Price', true])),
  });
}, 60_000);

test('a URL and its searchParams stay linked', async () => {
  const report = await run({
    'main.js': `
      import { probe } from './harness.js';
      const url = new URL('https://example.com/a');
      const { searchParams } = url;
      await probe('href', (page) => (searchParams.set('page', page), url.href), 2);`,
  });
  expect(report).toEqual({ warnings: [], href: twice('https://example.com/a?page=2') });
}, 60_000);

test.each([
  ['on the driver', 'seed(1);', '', 2],
  ['in the task', '', 'seed(1),', 0],
])(
  'a generator that is seeded %s',
  async (_, onDriver, inTask, count) => {
    const { warnings } = await run({
      ...moduleNamed(
        'dice',
        'const state = { n: Math.random() }; export const seed = (n) => { state.n = n; }; export const roll = () => state.n++;',
      ),
      'main.js': `
      import * as dice from 'dice';
      import { probe } from './harness.js';
      ${onDriver && `dice.${onDriver}`}
      await probe('roll', () => (${inTask && `dice.${inTask}`} dice.roll()));`,
    });
    expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/package dice\b.*one seed/)));
  },
  60_000,
);

test('fresh copies are kept privately, until the contents or the variables that they read change', async () => {
  const source = (unit: string) => `
    import { appendFileSync } from 'node:fs';
    if (process.argv[1].includes('baseline-process')) appendFileSync('loads', '.');
    export const options = { unit: process.env.UNIT ?? '${unit}' };
    export const unit = () => options.unit;`;
  const folder = project({
    ...moduleNamed('units', source('m')),
    'harness.js': HARNESS,
    'main.js': `
      import { options, unit } from 'units';
      import { probe } from './harness.js';
      options.unit = 'm';
      await probe('unit', () => unit());`,
  });
  const cache = join(folder, 'cache/tsrdd');
  const loadsAfterRun = async (variables = {}) => {
    const { stdout } = await node(folder, ['main.js'], {
      XDG_CACHE_HOME: join(folder, 'cache'),
      TMPDIR: folder,
      ...variables,
    });
    expect(JSON.parse(stdout)).toEqual({ warnings: [], unit: twice('m') });
    return readFileSync(join(folder, 'loads')).length;
  };
  expect([await loadsAfterRun(), await loadsAfterRun()]).toEqual([1, 1]);
  expect(statSync(cache).mode & 0o777).toBe(0o700);
  // Together these pass the cache's size, so the one that was used less lately goes. Other files stay.
  const others = ['a'.repeat(40), 'b'.repeat(40), 'bridge.jar'].map((name) => join(cache, name));
  for (const [i, file] of others.entries()) {
    writeFileSync(file, '');
    truncateSync(file, 150 * 2 ** 20);
    utimesSync(file, new Date(), new Date(Date.now() - (i + 1) * 60_000));
  }
  expect(await loadsAfterRun({ UNIT: 'ft' })).toBe(2);
  expect(others.map((file) => existsSync(file))).toEqual([true, false, true]);
  for (const file of others) rmSync(file, { force: true });
  writeFileSync(join(folder, 'node_modules/units/index.js'), source('y'));
  expect(await loadsAfterRun()).toBe(3);
  for (const name of readdirSync(cache))
    writeFileSync(join(cache, name), readFileSync(join(cache, name)).subarray(0, 999));
  expect([await loadsAfterRun(), await loadsAfterRun()]).toEqual([4, 4]);
  chmodSync(cache, 0o777);
  expect(await loadsAfterRun()).toBe(5);
}, 60_000);

const RACE = expect.stringMatching(/package luxon while a job.*Await the job/);

test.each([
  [
    'between jobs that are started together',
    "await Promise.all(['UTC+9', 'UTC-5'].map(inZone));",
    [RACE, RACE],
  ],
  [
    'while a job runs',
    `const stop = sc.on('taskEnd', () => { Settings.defaultZone = 'UTC+1'; });
     await inZone('UTC+9');
     stop();`,
    [RACE, RACE],
  ],
  [
    'before a job whose tasks make the package load more',
    `moment.tz.setDefault('Asia/Tokyo');
     await hours.map((hour) => moment(hour).locale('fr').format('LLL')).collect();`,
    [],
  ],
  [
    'between jobs that are awaited',
    `for (const zone of ['UTC+9', 'UTC-5']) {
       Settings.defaultZone = zone;
       Decimal.set({ precision: zone.length });
       await Promise.all([1, 2].map(() => hours.map((hour) => new Decimal(hour).div(7).sin().toString()).collect()));
     }`,
    [],
  ],
])(
  'a setting that changes %s',
  async (_, program, expected) => {
    const { warnings } = await run(
      {
        'main.js': `
        import Decimal from 'decimal.js';
        import { DateTime, Settings } from 'luxon';
        import moment from 'moment-timezone';
        import { contexts } from './harness.js';
        for (const sc of contexts) {
          const hours = sc.parallelize([0, 0], 2).map((time) => DateTime.fromMillis(time).hour);
          const inZone = (zone) => {
            Settings.defaultZone = zone;
            return hours.collect();
          };
          ${program}
        }`,
      },
      ['decimal.js', 'luxon', 'moment-timezone'],
    );
    expect(warnings).toEqual(expected);
  },
  60_000,
);
