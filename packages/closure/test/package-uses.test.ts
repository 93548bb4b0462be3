import { expect, test } from 'vitest';
import { packageUses } from '../src/source/package-uses.js';

const mayConfigure = (text: string) => packageUses(text)!.some(({ kind }) => kind !== 'load');

test.each([
  "import 'p/locale/de'",
  "require('p/register')",
  "import p from 'p'; p.anything(1)",
  "import p from 'p'; const before = p.locale('de')",
  "import { setOptions as s } from 'p'; const start = () => s({})",
  "import * as p from 'p'; const { Settings: { zone } } = p; zone.name = 'x'",
  "import p from 'p'; Object.assign(p.defaults, {})",
  "import { getConfig } from 'p'; const config = getConfig(); config.digits = 2",
  "import p from 'p'; p.options().digits = 2",
  "import p from 'p'; on && p.precise(), next()",
  "import p from 'p'; Object.assign(p.DEFAULTS, {})",
  "import p from 'p'; p.LIMITS.MAX_SIZE++",
  "import p from 'p'; for (const unit of p.units) unit.digits = 2",
  "import p from 'p'; const tune = (target = p) => { target.digits = 2 }",
  "import p from 'p'; const plugin = new Plugin(p)",
  "export { default } from 'p'",
  "module.exports = require('p')",
  "const p = (await import('p')).default; delete p.hooks.a",
  "const p_1 = __importDefault(require('p')); p_1.default.extend(x)",
  "var p_1 = require('p'); (0, p_1.setDefaultOptions)({})",
])('%s may configure it', (text) => expect(mayConfigure(text)).toBe(true));

test.each([
  "import _ from 'p'; const parts = _.chunk(list); _.forEach(parts, show)",
  "import _ from 'p'; rdd.map(_.camelCase).map((_, i) => i)",
  "import D from 'p'; const n = new D(1).round(D.ROUND_UP); if (n instanceof D) show(n)",
  "const { format } = require('p'); console.log(format(date))",
])('%s only uses it', (text) => expect(mayConfigure(text)).toBe(false));

function timingOf(text: string) {
  const settings = packageUses(`import p from 'p'; ${text}`)!.filter(({ kind }) => kind === 'setting');
  if (settings.some(({ late }) => late?.isRapid)) return 'rapid';
  return settings.some(({ late }) => late) ? 'late' : 'early';
}

test.each([
  ['p.zone = 1; for (const each of plugins) p.extend(each); await start()', 'early'],
  ['p.extend(a); readConfig(); p.extend(b); p.extend(c)', 'early'],
  ['p.set({ a }); p.set({ b: Number(b) }); console.log(1); p.set({ c })', 'early'],
  ['plugins.forEach((each) => { p.use(each); note(each) })', 'late'],
  ['await start(); p.zone = 1', 'late'],
  ['async function main(z) { p.zone = z; await Promise.all(files.map(job)) } await main(1)', 'early'],
  ['(async () => { p.zone = 1; await job() })()', 'early'],
  ['async function main(z) { await start(); p.zone = z; await Promise.all(files.map(job)) } main(1)', 'late'],
  ['export function set(z) { p.zone = z }', 'late'],
  ['await start(); for (const z of zones) { p.zone = z; await Promise.all([a(), b()]) }', 'late'],
  ['await start(); for (const key in options) p[key] = get(key); job()', 'late'],
  ['await start(); p.set({ a }); p.set({ b }); job()', 'late'],
  ['const run = (z) => { p.zone = z; return job() }; await run(1); await run(2)', 'late'],
  ['const set = (z) => { p.zone = z }; set(1); await job(); set(2); job(); job()', 'late'],
  ['function again(z) { p.zone = z; if (z) again(z - 1) }', 'late'],
  ['zones.map((z) => { p.zone = z; return job() })', 'rapid'],
  ['await start(); for (const z of zones) { p.setZone(z); jobs.push(job(async () => await x)) }', 'rapid'],
  ['await start(); p.zone = 1; const first = job(); p.zone = 2', 'rapid'],
  ['async function run(z) { p.zone = z; await job() } await Promise.all([run(1), run(2)])', 'rapid'],
  ['const set = (z) => { p.zone = z }; const run = (z) => { set(z); return job() }; zones.map(run)', 'rapid'],
])('%s makes a setting that is %s', (text, timing) => expect(timingOf(text)).toBe(timing));
