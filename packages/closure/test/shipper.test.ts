// What the engine relies on, beyond the functions themselves: classes in records, broadcasts, limits and options.
import { HashPartitioner } from '@tsrdd/api';
import { describe, expect, test } from 'vitest';
import { Shipper } from '../dist/index.js';
import { Unpacker } from '../dist/worker.js';

const origin = { operation: 'map', callSite: `${import.meta.filename}:1:1` };
const noHandles = () => undefined;

function setUp(options = {}) {
  const shipper = new Shipper({ warn: () => {}, maxClosureSize: 2 ** 20, ...options });
  const worker = new Unpacker();
  /** Resolves to a function that makes one task's copy. */
  async function send(value, { to = worker, shared = false } = {}) {
    const { bytes } = await shipper.pack([shipper.capture(value, origin, { shared })]);
    const bundle = await to.load(bytes);
    return () => bundle.instantiate(0, noHandles);
  }
  return { shipper, worker, send };
}

/** Moves an instance as the record codec does. */
function carry(instance, from, to) {
  const id = from.classes.idOf(Object.getPrototypeOf(instance));
  expect(id).toBeTypeOf('string');
  return Object.assign(to.classes.create(id, from.classes.privateState(id, instance)), instance);
}

describe('classes in records', () => {
  class Sale {
    constructor(public units: number) {}
    doubled() {
      return this.units * 2;
    }
  }

  test("an instance made in a task returns as one of the program's class", async () => {
    const { shipper, worker, send } = setUp();
    const made = (await send((n) => new Sale(n)))()(2);
    expect(made).not.toBeInstanceOf(Sale);
    expect(carry(made, worker, shipper)).toStrictEqual(new Sale(2));
  });

  test('a class has one identity on a worker, whichever function or record brings it', async () => {
    const { shipper, worker, send } = setUp();
    shipper.classes.idOf(Sale.prototype);
    await send(() => 0);
    const record = carry(new Sale(3), shipper, worker);
    expect(record.doubled()).toBe(6);
    expect((await send((x) => x instanceof Sale))()(record)).toBe(true);
  });

  test('a class that only records bring sees what its variables hold when the job starts', async () => {
    let rate = 2;
    class Price {
      of(n) {
        return n * rate;
      }
    }
    const { shipper, worker, send } = setUp();
    shipper.classes.idOf(Price.prototype);
    for (rate of [3, 4]) {
      (await send(() => 0))();
      expect(carry(new Price(), shipper, worker).of(1)).toBe(rate);
    }
  });

  test('#private fields go from worker to worker, and are refused on the driver', async () => {
    class Secret {
      #value;
      constructor(value) {
        this.#value = value;
      }
      reveal() {
        return this.#value;
      }
    }
    const { shipper, worker, send } = setUp();
    const other = new Unpacker();
    const made = (await send((n) => new Secret(n)))()(5);
    await send(() => 0, { to: other });
    expect(carry(made, worker, other).reveal()).toBe(5);
    expect(carry(new Secret(6), shipper, other).reveal()).toBe(6);
    expect(() => carry(made, worker, shipper)).toThrow(/Secret cannot be rebuilt on the driver.*#private/);
  });

  test('a class declared inside a task goes from worker to worker, and is refused on the driver', async () => {
    const { shipper, worker, send } = setUp();
    const other = new Unpacker();
    const task = await send((n) => {
      class Local {
        n = 0;
        next() {
          return this.n + 1;
        }
      }
      return Object.assign(new Local(), { n });
    });
    const made = task()(1);
    await send(() => 0, { to: other });
    expect(carry(made, worker, other).next()).toBe(2);
    expect(() => carry(made, worker, shipper)).toThrow(/Local cannot be rebuilt.*declared inside a task/);
  });

  test("tsrdd's own classes need no shipping, and live objects have no id", () => {
    const { shipper, worker } = setUp();
    expect(carry(new HashPartitioner(3), shipper, worker)).toStrictEqual(new HashPartitioner(3));
    expect(shipper.classes.idOf(Promise.prototype)).toBeUndefined();
    expect(shipper.classes.idOf(class extends WeakMap {}.prototype)).toBeUndefined();
  });
});

describe('size', () => {
  const table = new Map(Array.from({ length: 1000 }, (_, i) => [`key ${i}`, { i }]));

  test('too large a capture names the variable and the fix', () => {
    const { shipper } = setUp({ maxClosureSize: 10_000 });
    expect(() => shipper.capture((key) => table.get(key), origin)).toThrow(
      expect.objectContaining({
        code: 'LIMIT_EXCEEDED',
        message: expect.stringMatching(/maxClosureSize.*`table`.*broadcast/),
      }),
    );
  });

  test('a broadcast has no limit, whether it is plain data or not', async () => {
    const { send } = setUp({ maxClosureSize: 10_000 });
    expect((await send(table, { shared: true }))()).toStrictEqual(table);
    const lookUp = (await send({ find: (key) => table.get(key) }, { shared: true }))();
    expect(lookUp.find('key 7')).toEqual({ i: 7 });
  });

  test('a variable that the function does not name is left behind', async () => {
    const { shipper } = setUp();
    const small = table.size;
    const { bytes } = await shipper.pack([shipper.capture(() => small, origin)]);
    expect(bytes.length).toBeLessThan(1000);
  });
});

test('each of 10,000 captures in a loop keeps its own value', async () => {
  const { shipper, worker } = setUp();
  const captures = Array.from({ length: 10_000 }, (_, i) => shipper.capture((x) => x + i, origin));
  const bundle = await worker.load((await shipper.pack(captures)).bytes);
  expect(captures.reduce((x, _, i) => bundle.instantiate(i, noHandles)(x), 0)).toBe(49_995_000);
});

test('a rebuilt function is the source itself, with no wrapper around it', async () => {
  const factor = 3;
  const scale = (x) => x * factor;
  const copy = (await setUp().send(scale))();
  expect(copy).not.toBe(scale);
  expect(String(copy).replace(/\s/g, '')).toBe(String(scale).replace(/\s/g, ''));
  expect(copy(2)).toBe(6);
});

test('with `originals`, tasks call the very function, and what cannot ship is still refused', async () => {
  const { send } = setUp({ originals: true });
  const [factor, live] = [3, new WeakMap()];
  const scale = (x) => x * factor;
  expect((await send(scale))()).toBe(scale);
  await expect(send(() => live)).rejects.toThrow('`live` is a WeakMap');
});
