// The entry of the short-lived process that loads packages afresh. None of the program's own code runs in it.
import type { PackageFile } from './graph.js';
import { inspector, loadedScripts } from './runtime/inspector.js';
import { fs, path } from './runtime/node.js';
import { loadFile } from './runtime/paths.js';
import type { Baseline } from './settings/baseline.js';
import { describeBuiltIns } from './settings/built-ins.js';
import { mapPackages } from './settings/map-packages.js';
import { watchEntropy } from './settings/randomness.js';
import { decode, encode, load } from './wire.js';

async function makeBaseline(files: PackageFile[]): Promise<Baseline> {
  const standard = new Set(Reflect.ownKeys(globalThis));
  const variables = new Set<string>();
  const { env } = process;
  process.env = new Proxy(env, {
    get: (_, name) => (variables.add(String(name)), Reflect.get(env, name)),
    set: (_, name, value) => Reflect.set(env, name, value),
  });
  const stopWatching = watchEntropy();
  const [exports, entries]: [unknown[], PackageFile[]] = [[], []];
  for (const file of files) {
    const location = path.join(file.root, file.file);
    const isNew =
      file.kind === 'require' ? !load.cache[location] : !loadedScripts().some((it) => it.file === location);
    exports.push(...(await loadFile(file)));
    if (isNew) entries.push(file);
    if (isNew && file.kind === 'import') inspector()!.findScripts();
  }
  const loading = { files, entries, variables: [...variables], isRandom: stopWatching() };
  const globals = Reflect.ownKeys(globalThis).filter((key) => !standard.has(key));
  return { ...loading, ...mapPackages(exports, globals), builtIns: describeBuiltIns() };
}

// The packages may print, or leave timers running, so the answer has a pipe of its own, and the process is ended.
void makeBaseline(decode(fs.readFileSync(0)))
  .catch((error: unknown) => String((error as Error | undefined)?.message ?? error))
  .then((answer) => {
    fs.writeFileSync(3, encode(answer));
    process.kill(process.pid, 'SIGKILL');
  });
