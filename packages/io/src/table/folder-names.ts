// Programs spell one value in several ways: `m=01` and `m=1`, `New York` and `New%20York`, a day with or without its
// midnight. A save finds the folders that mean what its own do, and spells a new one as its neighbours are spelt.
import { TsrddError } from '@tsrdd/api';
import { describeRecord } from '@tsrdd/api/internal';
import { DATE_TIME, folderFor, numberOf, parseFolder, timeOf, type KeyType } from '../fs/hive.js';
import { groupBy } from '../group-by.js';

const INTEGER = /^[+-]?\d+(?=(?:\.0*)?$)/;

/** Undefined if `text` is no value of the type. */
function typedMeaningOf(text: string, type: KeyType): string | undefined {
  if (type === 'string') return undefined;
  if (type === 'boolean') return /^(?:true|false)$/i.test(text) ? text.toLowerCase() : undefined;
  const [integer] = (type !== 'date' && INTEGER.exec(text)) || [];
  const number = type === 'date' ? timeOf(text) : numberOf(text);
  if (integer !== undefined) return String(BigInt(integer));
  return Number.isNaN(number) ? undefined : String(number);
}

/** The type that all of `texts` have, apart from DuckDB's null. */
function typeOfAll(texts: readonly string[]): KeyType {
  const values = texts.filter((text) => text !== 'NULL');
  const fits = (type: KeyType): boolean =>
    values.length > 0 && values.every((text) => typedMeaningOf(text, type) !== undefined);
  return (['number', 'date', 'boolean'] as const).find(fits) ?? 'string';
}

function dateLike(key: string, text: string, examples: readonly string[]): string {
  const parts = examples.map((example) => DATE_TIME.exec(example)).filter((match) => match !== null);
  if (parts.length === 0 || Number.isNaN(timeOf(text))) return text;
  const [day, time, milliseconds] = new Date(timeOf(text)).toISOString().split(/[T.Z]/);
  const timed = parts.findLast((match) => match[2] !== undefined);
  const digits = milliseconds.replace(/0+$/, '');
  if (timed === undefined) {
    if (time === '00:00:00' && digits === '') return day;
    throw new TsrddError(
      'UNSUPPORTED_VALUE',
      `record.${key} is ${describeRecord(text)}, but the table's folders hold whole days, such as ${parts[0][0]}.`,
    );
  }
  const [, , separator, , fraction = '.', zone = ''] = timed;
  const ownFraction = `.${digits}`.padEnd(fraction.length, '0').replace(/\.$/, '');
  return day + separator + time + ownFraction + zone.replace(/\d/g, '0').replace('-', '+');
}

function numberLike(text: string, examples: readonly string[]): string {
  const numbers = examples.filter((example) => /^-?\d/.test(example));
  if (numbers.length === 0 || !/^\d+$/.test(text)) return text;
  if (numbers.every((example) => example.includes('.'))) return `${text}.0`;
  return text.padStart(numbers.find((example) => /^0\d+$/.test(example))?.length ?? 0, '0');
}

function textsOf(names: readonly string[]): string[] {
  return names.flatMap((name) => parseFolder(name)![1] ?? []);
}

/** The `key=value` folders that stand side by side in one folder of a table. */
export class KeyFolders {
  readonly #examples: readonly string[];
  readonly #texts: readonly string[];
  readonly #type: KeyType;
  /** A day that is given as text still means the folder that a Date has made. */
  readonly #meaningType: KeyType;
  readonly #byMeaning: Map<string | null, string[]>;

  /**
   * `cousins` are folders of the same key elsewhere, whose spelling counts where there are no `names`. `type` is that
   * of the values that are saved, unless all are null.
   */
  constructor(names: readonly string[], cousins: readonly string[], type: KeyType | undefined) {
    this.#examples = names.length > 0 ? names : cousins;
    this.#texts = textsOf([...cousins, ...names]);
    this.#type = type ?? typeOfAll(this.#texts);
    this.#meaningType = type === 'string' && typeOfAll(this.#texts) === 'date' ? 'date' : this.#type;
    this.#byMeaning = groupBy(names, (name) => this.#meaningOf(name));
  }

  /** The folders that mean what `name` does. */
  like(name: string): readonly string[] {
    return this.#byMeaning.get(this.#meaningOf(name)) ?? [];
  }

  /** `name`, as the table would spell it. */
  spell(name: string): string {
    const [key, text] = parseFolder(name)!;
    const own = text === null ? name : folderFor(key, this.#spellValue(key, text));
    const keyPart = this.#examples.at(-1) ?? own;
    return keyPart.slice(0, keyPart.indexOf('=')) + own.slice(own.indexOf('='));
  }

  #spellValue(key: string, text: string): string {
    if (this.#type === 'string') return text;
    if (this.#type === 'date') return dateLike(key, text, this.#texts);
    if (this.#type !== 'boolean') return numberLike(text, this.#texts);
    return this.#texts.some((example) => /^(?:True|False)$/.test(example))
      ? text[0].toUpperCase() + text.slice(1)
      : text;
  }

  #meaningOf(name: string): string | null {
    const [, text] = parseFolder(name)!;
    if (text === null || text === '' || (text === 'NULL' && this.#type !== 'string')) return null;
    return typedMeaningOf(text, this.#meaningType) ?? `"${text}`;
  }
}
