import type { Backend } from '@tsrdd/api';
import { formatExactly, MILLISECONDS, SIZE_UNITS } from '@tsrdd/api/internal';
import type { Command } from 'commander';
import { loadBackend } from '../../backends/load.js';
import { OPTIONS } from '../../config/options.js';
import { MASK, withoutSecrets } from '../../config/secrets.js';
import { addContextFlags, applyContextFlags } from '../flags/context-flags.js';

/** Longer values push their source to the right instead of widening every row. */
const WIDEST_VALUE = 32;

interface Row {
  readonly name: string;
  readonly value: unknown;
  readonly source: string;
}

function printable(name: string, value: unknown): unknown {
  if (value === undefined) return null;
  if (OPTIONS[name].secret) return MASK;
  if (name === 'backend' && typeof value === 'object') return (value as Backend).name;
  return withoutSecrets(value);
}

function asText({ name, value }: Row): string {
  if (value === null) return '-';
  if (OPTIONS[name].kind === 'size') return formatExactly(value as number, SIZE_UNITS);
  if (OPTIONS[name].kind === 'duration') return formatExactly(value as number, MILLISECONDS);
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function asTable(rows: readonly Row[]): string {
  const cells = [['OPTION', 'VALUE', 'SOURCE'], ...rows.map((row) => [row.name, asText(row), row.source])];
  const width = (column: number): number => Math.max(...cells.map((row) => row[column].length));
  const [names, values] = [width(0), Math.min(width(1), WIDEST_VALUE)];
  return cells
    .map(([name, value, source]) => `${name.padEnd(names)}  ${value.padEnd(values)}  ${source}`)
    .join('\n');
}

function asJson(rows: readonly Row[]): string {
  return JSON.stringify(Object.fromEntries(rows.map(({ name, ...row }) => [name, row])), null, 2);
}

export function define(command: Command): void {
  addContextFlags(command)
    .option('--json', 'print JSON, with sizes in bytes and times in milliseconds')
    .action(async ({ json }: { json?: true }) => {
      const choices = await applyContextFlags(command);
      // A backend that does not exist is an error here too.
      await loadBackend(choices.backend);
      const rows = Object.entries(choices).map(([name, { value, source }]) => ({
        name,
        value: printable(name, value),
        source,
      }));
      console.log(json ? asJson(rows) : asTable(rows));
    });
}
