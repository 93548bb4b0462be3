// Random text files, mostly well formed, with every kind of value that a scanner must get right or leave alone.
import type { Dice } from './dice.js';

export type Type = 'string' | 'number' | 'array' | 'any';

/** Code that reads a part of a record called `r`. */
export interface Part {
  readonly code: string;
  readonly type: Type;
}

export interface RandomFile {
  readonly reader: 'textFile' | 'csvFile' | 'jsonFile';
  readonly bytes: Buffer;
  readonly options: Record<string, unknown>;
  readonly parts: readonly Part[];
}

export const WORDS = [
  'a',
  'b',
  'ab',
  'abc',
  'abcd',
  'abcde',
  'MAIL',
  '1995-03-15',
  '1995-03-16',
  '1995',
  'x y',
  'é',
  '',
];
const ODD_WORDS = [
  ' a ',
  'Zürich',
  '東京',
  '😀',
  'a😀b',
  '\ue000',
  '\uffee',
  '\u00a0a\u2003',
  '\ufeffa',
  '\0',
  'z'.repeat(140),
  'q'.repeat(300),
  "'=1",
];
const ODD_NUMBERS =
  `-0 -0.0 1. .5 -.5 +1 1e3 1E-2 1e400 0x1f 007 1_0 1.2.3 - --1 1e NaN Infinity 12abc 0.1234567890123456789
  999999999999999 9999999999999999 9007199254740993 123456789.123456 4.35 0.000001 99999999 1234567.8`.split(
    /\s+/,
  );
const ODD_DATES =
  `2023-02-29 2024-02-29 1900-02-29 2000-02-29 2024-13-01 2024-04-31 0000-01-01 0099-12-31 2024-01-01T24:00:00
  2024-01-01T10:20 2024-01-01T10:20:30+02:00 2024-01-01T10:20:30.5Z 2024-01-01T10:20:60Z 2024-1-1 2024-01-01Z
  2024-01-01T00:20:30+02 2024-01-01T23:20:30.129999-03:30 2024-01-01T10:20:30.+02 2024-01-01T10:20:30.1234567890
  2024-01-01T10:20:30+0200 2024-01-01T10:20:30+2 2024-01-01T10:20:30Z02 2024-01-01T10:20:30-99:99`.split(
    /\s+/,
  );

/** Makes values, a share of them odd. */
class Values {
  constructor(
    readonly dice: Dice,
    readonly oddness: number,
  ) {}

  get isOdd() {
    return this.dice.chance(this.oddness);
  }

  digits(most: number) {
    return this.dice
      .times(1 + this.dice.below(most), () => this.dice.below(10))
      .join('')
      .replace(/^0+(?=.)/, '');
  }

  string() {
    return this.dice.pick(this.dice.chance(0.15) ? ODD_WORDS : WORDS);
  }

  integer() {
    return this.isOdd
      ? this.dice.pick(ODD_NUMBERS)
      : `${this.dice.pick(['', '', '-'])}${this.digits(this.dice.pick([1, 1, 3, 15]))}`;
  }

  number() {
    return this.dice.chance(0.3) || this.isOdd
      ? this.integer()
      : `${this.dice.pick(['', '-'])}${this.digits(6)}.${this.digits(this.dice.pick([2, 9, 14]))}`;
  }

  bigint() {
    return this.isOdd ? this.integer() : this.digits(25);
  }

  boolean() {
    return this.dice.pick(
      this.isOdd
        ? ['yes', '2', 'tru', 'falsey', ' true', '\x14rue']
        : ['true', 'false', 'TRUE', 'False', '0', '1'],
    );
  }

  date() {
    const { dice } = this;
    if (this.isOdd) return dice.pick(ODD_DATES);
    const iso = new Date(dice.below(2 ** 30) * 4999 - 3e12).toISOString();
    return dice.pick([
      iso,
      iso.slice(0, 10),
      iso.slice(0, 19),
      `${iso.slice(0, 19)}Z`,
      iso.slice(0, 23).replace('T', ' '),
    ]);
  }
}

function text(values: Values, count: number): Omit<RandomFile, 'bytes'> & { lines: string[] } {
  const { dice } = values;
  const separator = dice.pick([',', ';', ' ', '\t']);
  const line = () =>
    [values.string(), values.number(), values.string(), values.integer()].slice(
      0,
      values.isOdd ? dice.below(5) : 4,
    );
  const split = `r.split(${JSON.stringify(separator)})`;
  const parts: Part[] = [
    { code: 'r', type: 'string' },
    ...[0, 1, 2, 3].map((i): Part => ({ code: `${split}[${i}]`, type: 'string' })),
    { code: `${split}.length`, type: 'number' },
    { code: `${split}.slice(1, 3).join('|')`, type: 'string' },
    { code: `${split}.map(Number).slice(0, 2)`, type: 'any' },
    { code: `${split}.map(Number)[1]`, type: 'number' },
    { code: `${split}.map((s) => s.trim())[2]`, type: 'string' },
    { code: `(([, x, y = 'none']) => x + y)(${split})`, type: 'string' },
    { code: `r.slice(0, r.indexOf(${JSON.stringify(separator)}))`, type: 'string' },
  ];
  return { reader: 'textFile', options: {}, parts, lines: dice.times(count, () => line().join(separator)) };
}

function csv(values: Values, count: number) {
  const { dice } = values;
  const delimiter = dice.pick([',', ',', ';', '\t', '|']);
  const kinds = [
    'string',
    'number',
    'string',
    dice.pick(['integer', 'bigint', 'boolean', 'date', 'date']),
  ] as const;
  const names = [
    'a',
    'b',
    dice.pick(['c', 'c', 'length', 'é x']),
    'd',
    dice.pick(['e', 'e', 'toString', '__proto__']),
  ];
  const isPositional = dice.chance(0.2);
  const types = kinds.flatMap((kind, i) =>
    dice.chance(0.5) ? [[isPositional ? i : names[i], kind + dice.pick(['', '', '?'])]] : [],
  );
  const spansLines = dice.chance(0.15);
  const cell = (kind: string) => {
    if (values.isOdd) return dice.pick(['', '""', '5" pipe', '"a"b', ' "a"', '"a\\\\b"', '"', '#']);
    if (kind === 'string' && dice.chance(0.1))
      return dice.pick([
        `"a${delimiter}b"`,
        '"say ""a"""',
        '""""',
        ...(spansLines ? ['"a\nb"', '"\r\n"'] : []),
      ]);
    const value = values[kind]();
    return dice.chance(0.1) ? `"${value}"` : value;
  };
  const row = () => {
    const cells = [...kinds, 'string'].map(cell);
    return (
      values.isOdd ? dice.pick([[], ['', '', ' ', '', ''], cells.slice(1), [...cells, '']]) : cells
    ).join(delimiter);
  };
  const hasHeader = dice.chance(0.8);
  const options = {
    delimiter,
    types: Object.fromEntries(types),
    ...(hasHeader ? { header: true, arrays: isPositional } : { header: isPositional ? false : names }),
    ...(dice.chance(0.4) &&
      dice.pick([
        { multiLine: true },
        { multiLine: false },
        { quote: '"' },
        { quote: false },
        { escape: '\\' },
        { comment: '#' },
        { padRows: true },
        { keepEmptyRows: true },
        { trim: true },
        { nullValues: ['a'] },
        { nullValues: ['', 'ab', '0', 'é'] },
        { trim: true, nullValues: ['a', '1'] },
      ])),
  };
  const parts = [...names, 'missing'].map((name, i): Part => {
    const type = types.find(([key]) => key === (isPositional ? i : name))?.[1] ?? 'string';
    return {
      code: isPositional ? `r[${i}]` : `r[${JSON.stringify(name)}]`,
      type: i < 5 && /^(string|number)$/.test(type) ? type : 'any',
    };
  });
  return {
    reader: 'csvFile' as const,
    options,
    parts: [...parts.slice(0, 4), ...parts],
    lines: [...(hasHeader ? [names.join(delimiter)] : []), ...dice.times(count, row)],
  };
}

const ODD_JSON =
  String.raw`null true false [] {} "" -0 1e2 1.5E-3 1e400 12345678901234567890 0.12345678901234567 "\u0061" "a\n\"" "\ud800"
  01 1. +1 "\x" "\u12" [1,] {"a":1,} tru nulll {"id":1,"id":{}} {"i\u0064":2} {"__proto__":{"id":3}} [[[1],{"a":[]}]] "	"`.split(
    /[ \n]+/,
  );

function json(values: Values, count: number) {
  const { dice } = values;
  const gap = () => (dice.chance(0.05) ? dice.pick([' ', '\t', '  ']) : '');
  const or = (usual: string) => gap() + (values.isOdd ? dice.pick(ODD_JSON) : usual) + gap();
  const object = (fields: [string, string][]) => {
    const kept = fields.flatMap((field) =>
      values.isOdd ? dice.pick([[], [field, [field[0], '{}']]]) : [field],
    );
    return or(`{${kept.map(([name, value]) => `${gap()}"${name}"${gap()}:${value}`).join()}}`);
  };
  const string = () => or(JSON.stringify(values.string()));
  const line = () =>
    object([
      ['name', string()],
      ['n', or(values.number())],
      [
        'user',
        object([
          ['id', or(values.integer())],
          ['a_rather_long_field_name', string()],
          ['é', object([['name', string()]])],
        ]),
      ],
      ['tags', or(`[${dice.times(dice.below(3), string).join()}]`)],
      ['items', or(`[${dice.times(dice.below(4), () => object([['n', or(values.integer())]])).join()}]`)],
      ['flag', or(dice.pick(['true', 'false', 'null', '0', '""', '"a"', '1']))],
    ]);
  const isText = dice.chance(0.2);
  const parts = Object.entries({
    '.name': 'string',
    '.n': 'number',
    '.user.id': 'number',
    '.user?.id': 'number',
    '.user.a_rather_long_field_name': 'string',
    '.user?.é?.name': 'string',
    '.user': 'any',
    '.user.é': 'any',
    '.tags': 'array',
    '.items': 'array',
    '.tags[0]': 'any',
    '.tags.length': 'number',
    '.flag': 'any',
    '.missing': 'any',
  }).map(([path, type]) => ({ code: `${isText ? 'JSON.parse(r)' : 'r'}${path}`, type: type as Type }));
  const options = isText ? {} : { layout: 'lines', bigints: dice.chance(0.3) };
  return {
    reader: isText ? ('textFile' as const) : ('jsonFile' as const),
    options,
    parts,
    lines: dice.times(count, () => (values.isOdd ? dice.pick(['', ' ']) : line())),
  };
}

const STRAY_BYTES = Buffer.from('",\n\r\\{}[]:-.e0 \0\xff\xc3', 'latin1');

export function randomFile(dice: Dice, { damage = dice.pick([0, 0, 0, 0, 0, 1]) } = {}): RandomFile {
  const values = new Values(dice, dice.pick([0, 0, 0.003, 0.02]));
  // A few span several blocks, and some of those several reads.
  const { lines, ...file } = dice.pick([text, csv, json])(
    values,
    dice.chance(0.03) ? dice.pick([2500, 2500, 12_000]) : 1 + dice.below(60),
  );
  const ending = dice.pick(['\n', '\n', '\r\n', '\r']);
  const bytes = Buffer.from(
    dice.pick(['', '', '', '\ufeff']) + lines.join(ending) + dice.pick([ending, ending, '']),
  );
  for (let i = 0; i < damage && bytes.length > 0; i++)
    bytes[dice.below(bytes.length)] = dice.pick([...STRAY_BYTES]);
  const replaces = dice.chance(0.1) && { invalidBytes: 'replace' };
  return { ...file, bytes, options: { ...file.options, ...replaces, minPartitions: dice.pick([1, 1, 3]) } };
}
