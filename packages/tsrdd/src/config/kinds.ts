import { MILLISECONDS, parseQuantity, parseSize } from '@tsrdd/api/internal';
import * as v from 'valibot';
import type { Kind } from './options.js';

interface KindRules {
  /** Completes "... must be". */
  readonly expected: string;
  /** Checks a value, and gives it in the form that the settings hold. */
  readonly schema: v.GenericSchema;
  /** Reads a variable or a flag. Text that it cannot read is returned as it is, for the schema to refuse. */
  readonly fromText?: (text: string) => unknown;
}

const BOOLEANS = new Map([
  ...['true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
]);

/** Node's timers fire at once when given more than this. */
const LONGEST_TIMER = 2 ** 31 - 1;
const LARGEST_COUNT = 1_000_000;

const text = v.pipe(v.string(), v.nonEmpty());
const variableName = v.pipe(v.string(), v.regex(/^[^=\s]+$/));
const object = v.custom(isRecord);

function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): v.GenericSchema<number> {
  return v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));
}

function quantity(parse: (text: string) => number, range: v.GenericSchema<number>): v.GenericSchema {
  return v.union([range, v.pipe(v.string(), v.transform(parse), range)]);
}

function splitList(list: string): string[] {
  return list.split(/[\s,]+/).filter(Boolean);
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return json;
  }
}

function isWebSocketUrl(url: string): boolean {
  return /^wss?:\/\//i.test(url) && URL.canParse(url);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Passes the object itself, since a copy would lose its prototype and private state. */
export const backendObject = v.custom((value) => v.is(v.object({ name: text, start: v.function() }), value));

export const KINDS: Readonly<Record<Kind, KindRules>> = {
  addresses: {
    expected: 'an address, or a list of them',
    schema: v.union([
      text,
      v.pipe(
        v.array(text),
        v.nonEmpty(),
        v.transform((list) => list.join()),
      ),
    ]),
  },
  backend: {
    expected: 'the name of a backend, the name or path of a module, or an object with a name and a start()',
    schema: v.union([text, backendObject]),
  },
  boolean: {
    expected: 'true or false',
    schema: v.boolean(),
    fromText: (word) => BOOLEANS.get(word.trim().toLowerCase()) ?? word,
  },
  count: {
    expected: `a whole number from 1 to ${LARGEST_COUNT}`,
    schema: wholeNumber(1, LARGEST_COUNT),
    fromText: (digits) => (/^\s*\d+\s*$/.test(digits) ? Number(digits) : digits),
  },
  duration: {
    expected: 'a number of milliseconds or a time such as "30s", up to 24 days',
    schema: quantity((time) => parseQuantity(time, MILLISECONDS), wholeNumber(0, LONGEST_TIMER)),
  },
  object: { expected: 'an object', schema: object, fromText: parseJson },
  path: { expected: 'a path', schema: text },
  size: {
    expected: 'a positive number of bytes or a size such as "256MB"',
    schema: quantity(parseSize, wholeNumber(1)),
  },
  text: { expected: 'a string that is not empty', schema: text },
  textList: { expected: 'a list of strings', schema: v.array(text), fromText: splitList },
  textMap: {
    expected: 'an object whose values are strings, numbers or booleans',
    schema: v.pipe(
      object,
      v.record(v.string(), v.pipe(v.union([v.string(), v.number(), v.boolean()]), v.transform(String))),
    ),
    fromText: parseJson,
  },
  variables: {
    expected: "a list of variables' names, or an object of names and strings",
    schema: v.union([v.array(variableName), v.pipe(object, v.record(variableName, v.optional(v.string())))]),
    fromText: (list) => (list.trimStart().startsWith('{') ? parseJson(list) : splitList(list)),
  },
  webSocketUrls: {
    expected: 'a list of ws:// or wss:// URLs',
    schema: v.array(v.pipe(text, v.check(isWebSocketUrl))),
    fromText: splitList,
  },
};
