import type { Command } from 'commander';

export interface CommandEntry {
  readonly name: string;
  readonly summary: string;
  /** `define` adds the command's arguments, flags and action. An action reports failure by `process.exitCode`. */
  readonly load: () => Promise<{ define(command: Command): void }>;
}

/** A command's file is loaded only when it is named. */
export const COMMANDS: readonly CommandEntry[] = [
  { name: 'run', summary: 'Run a program', load: () => import('./run.js') },
  { name: 'shell', summary: 'Open a REPL with sc ready', load: () => import('./shell.js') },
  {
    name: 'describe',
    summary: "Print a table's first rows, columns and types",
    load: () => import('./describe.js'),
  },
  {
    name: 'config',
    summary: 'Print the resolved settings and where each came from',
    load: () => import('./config.js'),
  },
  {
    name: 'executor',
    summary: 'Serve as an executor of a cluster',
    load: () => import('./executor.js'),
  },
  {
    name: 'conformance',
    summary: 'Check that a backend gives the promised results',
    load: () => import('./conformance.js'),
  },
];
