import { createHash, randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SparkSubmit, type Installation } from './spark-submit.js';

const SOURCE_FOLDER = fileURLToPath(new URL('../bridge', import.meta.url));

/**
 * The bridge, compiled for this Spark. Every Spark carries the Scala compiler that matches it, so this needs
 * only the Java runtime that Spark needs anyway. It takes some seconds, once: the jar is kept in the user's
 * cache folder, or in `fallbackFolder` if that cannot be written.
 */
export async function bridgeJar(
  spark: Installation,
  fallbackFolder: string,
  verbose?: boolean,
): Promise<string> {
  const sources = readdirSync(SOURCE_FOLDER).map((name) => join(SOURCE_FOLDER, name));
  const hash = createHash('sha256').update(fingerprint(spark));
  for (const source of sources) hash.update(readFileSync(source));
  const jar = join(cacheFolder() ?? fallbackFolder, `spark-bridge-${hash.digest('hex').slice(0, 16)}.jar`);
  if (existsSync(jar)) return jar;

  const unfinished = join(dirname(jar), `${randomUUID()}.jar`);
  const submit = ['--master', 'local', '--driver-java-options', '-XX:TieredStopAtLevel=1'];
  const scalac = [
    '--class',
    'scala.tools.nsc.Main',
    'spark-internal',
    '-usejavacp',
    '-nowarn',
    '-d',
    unfinished,
  ];
  const compiler = new SparkSubmit(spark, [...submit, ...scalac, ...sources], { role: 'compiler', verbose });
  if (!(await compiler.exited).ok) {
    rmSync(unfinished, { force: true });
    throw compiler.failure(
      `${spark.command}, which must be Spark 3.5 or later, did not build tsrdd's bridge`,
    );
  }
  renameSync(unfinished, jar);
  return jar;
}

/** Changes when Spark is replaced. */
function fingerprint({ command, home }: Installation): string {
  const script = realpathSync(command);
  const jars = join(home ?? dirname(dirname(script)), 'jars');
  return JSON.stringify([script, statSync(script).mtimeMs, existsSync(jars) ? readdirSync(jars) : []]);
}

function cacheFolder(): string | undefined {
  try {
    const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tsrdd');
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return undefined;
  }
}
