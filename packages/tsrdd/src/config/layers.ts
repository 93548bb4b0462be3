import { dirname, resolve } from 'node:path';
import { TsrddError } from '@tsrdd/api';
import { describe } from '@tsrdd/api/internal';
import { safeParse } from 'valibot';
import type { ConfigFile } from './file.js';
import { isRecord, KINDS } from './kinds.js';
import { OPTIONS, variableOf } from './options.js';
import type { Choice, Variables } from './resolve.js';
import { withoutSecrets } from './secrets.js';
import { isMisspelling, nearest } from './suggest.js';

/** The checked options that one source sets, by dotted name. */
export type Layer = readonly (readonly [name: string, choice: Choice])[];

type ChoiceOrigin = Omit<Choice, 'value'>;

const PREFIX = 'TSRDD_';
const NAMES = Object.keys(OPTIONS);
const SECTIONS = new Set(NAMES.flatMap(sectionsOf));
const OPTION_OF_VARIABLE = new Map(NAMES.map((name) => [variableOf(name), name]));
const VARIABLES = [...OPTION_OF_VARIABLE.keys(), 'TSRDD_ENV', 'TSRDD_CONFIG'];

/** `a.b.c` is in the sections `a` and `a.b`. */
function sectionsOf(name: string): string[] {
  return [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index));
}

function invalid(message: string): TsrddError {
  return new TsrddError('INVALID_CONFIG', message);
}

function wrongValue(subject: string, expected: string, value: unknown, secret = false): TsrddError {
  const got = secret ? `a value of type ${typeof value}` : describe(withoutSecrets(value));
  return invalid(`${subject} must be ${expected}, but got ${got}.`);
}

function check(name: string, value: unknown, place: ChoiceOrigin): Layer[number] {
  const { kind, secret } = OPTIONS[name];
  const { success, output } = safeParse(KINDS[kind].schema, value);
  if (!success) throw wrongValue(`Option "${name}" in ${place.source}`, KINDS[kind].expected, value, secret);
  const isLocalPath = kind === 'path' && !(name === 'resume' && (output as string).includes('://'));
  return [name, { ...place, value: isLocalPath ? resolve(place.folder, output as string) : output }];
}

/** Checks an option that was given as text, by a variable or a flag. */
export function checkText(name: string, text: string, place: ChoiceOrigin): Layer[number] {
  const { fromText = String } = KINDS[OPTIONS[name].kind];
  return check(name, fromText(text), place);
}

function unknownOption(name: string, source: string, alsoValid: readonly string[]): TsrddError {
  const suggestion = nearest(name, [...NAMES, ...SECTIONS, ...alsoValid]);
  return invalid(`Unknown option "${name}" in ${source}. The nearest valid name is "${suggestion}".`);
}

/** `alsoValid` are names that the caller has dealt with, and that an error may suggest. */
export function objectLayer(options: unknown, place: ChoiceOrigin, alsoValid: readonly string[] = []): Layer {
  const read = (fields: unknown, section?: string): Layer => {
    const subject = section === undefined ? 'The options' : `Option "${section}"`;
    if (!isRecord(fields)) throw wrongValue(`${subject} in ${place.source}`, 'an object', fields);
    return Object.entries(fields).flatMap(([field, value]) => {
      const name = section === undefined ? field : `${section}.${field}`;
      if (alsoValid.includes(name)) return [];
      if (SECTIONS.has(name)) return value === undefined ? [] : read(value, name);
      if (!Object.hasOwn(OPTIONS, name)) throw unknownOption(name, place.source, alsoValid);
      return value === undefined ? [] : [check(name, value, place)];
    });
  };
  return read(options);
}

/**
 * An empty variable counts as unset. One that is nothing like an option is ignored, since other software sets
 * them too: Kubernetes defines `TSRDD_SERVICE_HOST` wherever a service is named tsrdd.
 */
export function variablesLayer(variables: Variables, folder: string): Layer {
  return Object.entries(variables).flatMap(([variable, text]) => {
    if (!variable.startsWith(PREFIX) || !text) return [];
    const name = OPTION_OF_VARIABLE.get(variable);
    if (name !== undefined) return [checkText(name, text, { source: variable, folder })];
    const intended = nearest(variable, VARIABLES);
    if (intended === variable || !isMisspelling(variable.slice(PREFIX.length), intended.slice(PREFIX.length)))
      return [];
    throw invalid(`Unknown variable ${variable} in the environment. The nearest valid name is ${intended}.`);
  });
}

/** Checks every environment of the file, so that a slip in `production` shows during development. */
export function fileLayer({ path, content }: ConfigFile, variables: Variables): Layer {
  const folder = dirname(path);
  const base = objectLayer(content, { source: path, folder }, ['environments']);
  const { environments = {} } = content as { environments?: unknown };
  if (!isRecord(environments)) throw wrongValue(`"environments" in ${path}`, 'an object', environments);
  const sections = new Map(
    Object.entries(environments).map(([name, options]) => [
      name,
      objectLayer(options, { source: `${path} (environments.${name})`, folder }),
    ]),
  );
  const { TSRDD_ENV: chosen, NODE_ENV: implied = '' } = variables;
  if (chosen && sections.size > 0 && !sections.has(chosen)) {
    const suggestion = nearest(chosen, [...sections.keys()]);
    throw invalid(
      `TSRDD_ENV is "${chosen}", but ${path} has no such environment. The nearest valid name is "${suggestion}".`,
    );
  }
  return [...base, ...(sections.get(chosen || implied) ?? [])];
}
