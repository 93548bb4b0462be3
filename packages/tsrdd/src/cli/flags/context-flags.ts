import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { TsrddError } from '@tsrdd/api';
import { Option, type Command } from 'commander';
import { findConfigFile } from '../../config/file.js';
import { checkText } from '../../config/layers.js';
import { OPTIONS, variableOf } from '../../config/options.js';
import { resolveChoices, type Choices } from '../../config/resolve.js';

/** Adds the flags that choose where tasks run. The token has none: other users can read a command line. */
export function addBackendFlags(command: Command): Command {
  return command
    .option('-b, --backend <name>', 'sync, threads, websocket-cluster, spark, or a module')
    .option('-w, --workers <count>', 'threads, or local executors')
    .option('--executors <urls>', 'executor URLs, separated by commas')
    .option('--memory <size>', 'what each worker may hold before it spills, such as 256MB')
    .option('--no-progress', 'show no progress bar')
    .option('--config <file>', 'the config file, instead of the nearest tsrdd.config')
    .option('--env <name>', "the config file's environment, instead of TSRDD_ENV or NODE_ENV");
}

/** Adds the flags of a command that creates a context for the user's own jobs. */
export function addContextFlags(command: Command): Command {
  return addBackendFlags(command)
    .option('--parallelism <count>', 'the default partition count')
    .addOption(new Option('--resume [folder]', 'keep finished tasks there, and reuse them').preset('.tsrdd'))
    .option('--report <file>', 'write an HTML report of the jobs')
    .option('--ui', 'serve that report while the jobs run, and print its address')
    .option('--profile', "print each step's share of the time at the end");
}

/**
 * Checks the flags that stand for options, and sets their variables, so that they reach `createContext`
 * in this process and in its children. Resolves to the options that then hold.
 */
export async function applyContextFlags(command: Command): Promise<Choices> {
  const given = Object.entries(command.opts<Record<string, string | boolean>>())
    .filter(([name]) => command.getOptionValueSource(name) === 'cli')
    .map(([name, value]) => [name, String(value)] as const);
  const folder = process.cwd();
  const options = given.filter(([name]) => Object.hasOwn(OPTIONS, name));
  const layer = options.map(([name, text]) =>
    checkText(name, text, { source: name === 'progress' ? '--no-progress' : `--${name}`, folder }),
  );
  for (const [name, text] of options) process.env[variableOf(name)] = text;

  const { config, env, report } = Object.fromEntries(given);
  if (report)
    (await import('../../monitoring/report/report.js')).checkReportPath(resolve(report), '--report');
  if (env !== undefined) process.env.TSRDD_ENV = env;
  if (config !== undefined) {
    if (!existsSync(config))
      throw new TsrddError('INVALID_CONFIG', `--config names ${resolve(config)}, which does not exist.`);
    process.env.TSRDD_CONFIG = resolve(config);
  }
  if (env !== undefined && findConfigFile(folder, process.env.TSRDD_CONFIG) === undefined)
    throw new TsrddError(
      'INVALID_CONFIG',
      `--env is "${env}", but no tsrdd.config file was found from ${folder}.`,
    );
  return { ...(await resolveChoices(undefined)), ...Object.fromEntries(layer) };
}
