// Builds the package in the current folder into a few files, since loading many small ones slows every start.
// Rollup leaves the code as it is: V8 folds top-level constants, which other bundlers turn into variables.
import { execSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { rollup } from 'rollup';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).filter((file) => file.endsWith('.js'));

rmSync('dist', { recursive: true, force: true });
try {
  execSync('tsc', { stdio: 'inherit' });
} catch {
  process.exit(1);
}
const bundle = await rollup({
  input: Object.fromEntries(entries.map((file) => [file.slice('./dist/'.length, -'.js'.length), file])),
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  treeshake: false,
  onwarn: (warning, warn) => warning.code === 'CIRCULAR_DEPENDENCY' || warn(warning),
});
for (const file of readdirSync('dist', { recursive: true }))
  if (file.endsWith('.js')) rmSync(join('dist', file));
await bundle.write({ dir: 'dist', minifyInternalExports: false, hoistTransitiveImports: false });
