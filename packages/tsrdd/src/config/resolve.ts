import { findConfigFile, readConfigFile } from './file.js';
import { OPTIONS, type AllSettings } from './options.js';

export type Variables = Readonly<Record<string, string | undefined>>;

/** The value of an option, and who chose it. */
export interface Choice {
  readonly value: unknown;
  /** For people: `default`, a variable's name, or a file's path. */
  readonly source: string;
  /** What relative paths and module names in the value start from. */
  readonly folder: string;
}

/** Every option by its dotted name. */
export type Choices = Readonly<Record<string, Choice>>;

/** Applies, in rising precedence: the defaults, the config file, its environment, variables, and `options`. */
export async function resolveChoices(
  options: unknown,
  variables: Variables = process.env,
  cwd = process.cwd(),
): Promise<Choices> {
  const defaults = Object.entries(OPTIONS).map(
    ([name, option]) => [name, { value: option.default, source: 'default', folder: cwd }] as const,
  );
  const path = findConfigFile(cwd, variables.TSRDD_CONFIG);
  const hasVariables = Object.keys(variables).some((name) => name.startsWith('TSRDD_'));
  // With nothing to check, start without loading the validator.
  if (options === undefined && path === undefined && !hasVariables) return Object.fromEntries(defaults);

  const { fileLayer, objectLayer, variablesLayer } = await import('./layers.js');
  return Object.fromEntries([
    ...defaults,
    ...(path === undefined ? [] : fileLayer(await readConfigFile(path), variables)),
    ...variablesLayer(variables, cwd),
    ...(options === undefined ? [] : objectLayer(options, { source: 'createContext()', folder: cwd })),
  ]);
}

/** Nests dotted names into their sections. */
export function settingsOf(choices: Choices): AllSettings {
  const settings: Record<string, unknown> = {};
  for (const [name, { value }] of Object.entries(choices)) {
    if (value === undefined) continue;
    const path = name.split('.');
    const section = path
      .slice(0, -1)
      .reduce((parent, field) => (parent[field] ??= {}) as Record<string, unknown>, settings);
    section[path[path.length - 1]] = value;
  }
  return settings as unknown as AllSettings;
}
