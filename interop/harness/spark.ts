import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { run, type RunOptions } from './processes.js';
import { pythonVenv } from './python.js';

const VERSIONS = { '4': '4.3.0', '3.5': '3.5.10' } as const;

export type SparkLine = keyof typeof VERSIONS;

/** Keeps a Spark application on loopback, with no web UI. */
export const LOOPBACK_CONF: Readonly<Record<string, string>> = {
  'spark.driver.host': '127.0.0.1',
  'spark.driver.bindAddress': '127.0.0.1',
  'spark.ui.enabled': 'false',
  'spark.ui.showConsoleProgress': 'false',
};

export interface Spark {
  readonly version: string;
  readonly home: string;
  /** A Python that can import pyspark. */
  readonly python: string;
  /** Spark's jars, which include Hadoop's client. */
  readonly classPath: string;
  /** What any process that starts this Spark needs in its environment, to find it and to stay on loopback. */
  readonly env: Readonly<Record<string, string>>;
  /** Runs `spark-submit` on `local[2]` with `LOOPBACK_CONF`, and returns its standard output. */
  submit(args: readonly string[], options?: RunOptions): Promise<string>;
}

/** Apache Spark, from the PyPI package that carries its jars and scripts. */
export async function installSpark(line: SparkLine = '4'): Promise<Spark> {
  const version = VERSIONS[line];
  const { python, bin } = await pythonVenv([`pyspark==${version}`]);
  const lib = join(bin, '..', 'lib');
  const home = join(lib, (await readdir(lib))[0], 'site-packages', 'pyspark');
  const env = {
    SPARK_HOME: home,
    SPARK_LOCAL_IP: '127.0.0.1',
    SPARK_LOCAL_HOSTNAME: '127.0.0.1',
    PYSPARK_PYTHON: python,
  };
  const conf = Object.entries(LOOPBACK_CONF).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
  return {
    version,
    home,
    python,
    classPath: join(home, 'jars', '*'),
    env,
    submit: (args, options = {}) =>
      run(join(home, 'bin', 'spark-submit'), ['--master', 'local[2]', ...conf, ...args], {
        ...options,
        env: { ...env, ...options.env },
      }),
  };
}
