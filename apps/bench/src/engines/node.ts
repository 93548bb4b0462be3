import { join } from 'node:path';
import type { Command } from '../measure/measure-process.js';
import { APP_ROOT } from '../paths.js';
import type { Case } from '../results/model.js';
import { cleanEnv, type Engine } from './engine.js';

const OPERATION_RECORDS = 200_000;

function program(name: string, ...args: string[]): string[] {
  return [process.execPath, join(APP_ROOT, 'dist/programs', name), ...args];
}

export const bareNode: Engine = {
  command: () => ({ argv: [process.execPath, '-e', '0'], env: cleanEnv() }),
};

export const plainNode: Engine = {
  command: ({ job, passes }, dir) => ({
    argv: program('run-plain.js', job, dir, `${passes}`),
    env: cleanEnv(),
  }),
};

/** tsrdd with default options, but for the case's and those that `optionsOf` gives. */
export function tsrddOn(
  optionsOf: (one: Case) => { backend: string } & Record<string, unknown>,
  place: Omit<Command, 'argv'> = { env: cleanEnv() },
): Engine {
  return {
    command(one, dir) {
      const options = JSON.stringify({ workers: one.workers, memory: one.memory, ...optionsOf(one) });
      const argv =
        one.job === 'operations'
          ? program('run-operations.js', `${operationRecords(one.scale)}`, options)
          : program('run-tsrdd.js', one.job, dir, `${one.passes}`, options);
      return { ...place, argv };
    },
  };
}

export function operationRecords(scale: number): number {
  return Math.ceil(OPERATION_RECORDS * scale);
}
