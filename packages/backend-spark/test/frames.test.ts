import { readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { frameParser, Kind, writeFrame } from '../src/frames.js';
import { decodeOutcome, encodeOutcome } from '../src/messages.js';

const bytes = fc.uint8Array({ maxLength: 40 }).map((array) => Buffer.from(array));

test('frames survive being cut at any places', async () => {
  const frame = fc.record({ kind: fc.constantFrom(...Object.values(Kind)), id: fc.integer(), body: bytes });
  const property = fc.asyncProperty(
    fc.array(frame),
    fc.integer({ min: 1, max: 60 }),
    async (frames, size) => {
      const stream = new PassThrough();
      for (const { kind, id, body } of frames) writeFrame(stream, kind, id, body);
      const written = Buffer.concat(await stream.end().toArray());

      const parsed: unknown[] = [];
      const parse = frameParser((one) => parsed.push(one));
      for (let at = 0; at < written.length; at += size) parse(written.subarray(at, at + size));
      expect(parsed).toEqual(frames);
    },
  );
  await fc.assert(property, { seed: 1 });
});

test('an outcome comes back as it was', () => {
  const outcome = fc.record({ ok: fc.boolean(), data: fc.array(bytes), spilledBytes: fc.maxSafeNat() });
  const property = fc.property(outcome, (one) => {
    expect(decodeOutcome(one.ok, encodeOutcome(one))).toEqual(one);
  });
  fc.assert(property, { seed: 1 });
});

test('the bridge numbers the kinds of frame as the driver does', () => {
  const source = readFileSync(new URL('../bridge/Channel.scala', import.meta.url), 'utf8');
  const kinds = [...source.matchAll(/final val (\w+) = (\d+)/g)];
  expect(
    Object.fromEntries(
      kinds.map(([, name, number]) => [name[0].toLowerCase() + name.slice(1), Number(number)]),
    ),
  ).toEqual(Kind);
});
