// Stand-ins with the names and the state of limiters and generators. interop/packages has the real ones.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createProject } from './project.js';

const project = createProject();
afterAll(project.remove);

const PACKAGES = {
  'p-limit': 'module.exports = (most) => { let active = 0; return (fn) => active++ < most && fn(); };',
  bottleneck: `module.exports = class Bottleneck {
    ready = Promise.resolve();
    schedule(fn) { return this.ready.then(fn); }
    wrap(fn) { const schedule = this.schedule.bind(this); return () => schedule(fn); }
  };`,
  'p-throttle': 'module.exports = (fn) => () => fn();',
  chance: 'module.exports = class Chance { state = 1; integer() { return this.state++; } };',
};

const PROGRAM = `
  import { Shipper } from '@tsrdd/closure';
  import Bottleneck from 'bottleneck';
  import Chance from 'chance';
  import pLimit from 'p-limit';
  import throttle from 'p-throttle';
  const pending = Promise.resolve();
  const [limit, client, chance] = [pLimit(1), { limiter: new Bottleneck() }, new Chance()];
  const wrapped = client.limiter.wrap(() => 1);
  const functions = {
    copied: () => limit(() => 1),
    refused: () => client.limiter.schedule(() => 1),
    wrapped: () => wrapped(),
    otherCause: throttle(() => pending),
    generator: () => chance.integer(),
    madeInTask: () => [pLimit(1), new Bottleneck(), new Chance()],
  };
  const told = {};
  for (const [name, fn] of Object.entries(functions)) {
    told[name] = [];
    const shipper = new Shipper({ warn: (message) => told[name].push(message), maxClosureSize: 1e6 });
    try {
      await shipper.pack([shipper.capture(fn, { operation: 'map', callSite: import.meta.filename + ':1:1' })]);
    } catch (error) {
      told[name].push(error.code + ' ' + error.message);
    }
  }
  console.log(JSON.stringify(told));`;

test('a captured limiter or generator is named, with what to use instead', async () => {
  for (const [name, source] of Object.entries(PACKAGES)) {
    mkdirSync(join(project.root, 'node_modules', name));
    writeFileSync(join(project.root, 'node_modules', name, 'index.js'), source);
  }
  writeFileSync(join(project.root, 'unshared.mjs'), PROGRAM);
  const only = (start) => [expect.stringMatching(`^${start}.* a copy of the limiter[^]*sc\\.rateLimit`)];
  expect(JSON.parse((await project.node(['unshared.mjs'])).stdout)).toEqual({
    copied: only('map at .* captures `limit`'),
    refused: only('UNSHIPPABLE_CLOSURE .*`client.limiter` is a limiter from bottleneck'),
    wrapped: only('UNSHIPPABLE_CLOSURE .*`wrapped`'),
    otherCause: [expect.stringMatching(/`pending` is a Promise/)],
    generator: [expect.stringMatching(/`chance`.*repeats the same draws.*mapPartitionsWithIndex/)],
    madeInTask: [],
  });
});
