import type { Case } from '../case.js';
import { fileCases } from './files.js';

/** Every case but the random programs. */
export const fixedCases: readonly Case[] = [
  // Cases with settings of their own run after the rest.
  ...fileCases,
];
