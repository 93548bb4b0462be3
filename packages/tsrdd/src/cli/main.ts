import { TsrddError } from '@tsrdd/api';
import { CommanderError } from 'commander';
import { createProgram } from './program.js';

const FAILURE = 1;
const BAD_USAGE = 2;

/** Runs a command line. The exit code is 1 when the command failed, and 2 for bad usage or config. */
export async function main(argv: readonly string[]): Promise<void> {
  try {
    const program = await createProgram((command) => argv.includes(command));
    await program.parseAsync(argv, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      // Commander has printed the help, the version or the mistake.
      process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
    } else if (error instanceof TsrddError) {
      console.error(`tsrdd: ${error.message}`);
      process.exitCode = error.code === 'INVALID_CONFIG' ? BAD_USAGE : FAILURE;
    } else {
      throw error;
    }
  }
}
