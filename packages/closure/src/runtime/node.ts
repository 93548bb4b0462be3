// Importing a built-in as an ES module runs all of its lazy getters, which takes milliseconds. `require` does not.
import { load } from '../wire.js';

export const fs = load('node:fs') as typeof import('node:fs');
export const modules = load('node:module') as typeof import('node:module');
export const path = load('node:path') as typeof import('node:path');
export const types = load('node:util/types') as typeof import('node:util/types');
export const url = load('node:url') as typeof import('node:url');
export const util = load('node:util') as typeof import('node:util');
export const vm = load('node:vm') as typeof import('node:vm');
