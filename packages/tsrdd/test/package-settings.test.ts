// Real programs that configure real packages. Each prints what a function gives on the driver, on sync and on threads.
import { realpathSync, symlinkSync } from 'node:fs';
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

/** A package for each way, since any one of them has the whole package compared. */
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
