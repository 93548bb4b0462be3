import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from '../measure/measure-process.js';
import { outputOf } from '../measure/environment.js';
import { APP_ROOT, CACHE } from '../paths.js';
import type { Case } from '../results/model.js';
import { cleanEnv, type Absent, type Engine } from './engine.js';
import { installCommand, installed } from './installs.js';
import { tsrddOn } from './node.js';

const LOOPBACK_CONF = {
  'spark.driver.host': '127.0.0.1',
  'spark.driver.bindAddress': '127.0.0.1',
  'spark.ui.enabled': 'false',
  'spark.ui.showConsoleProgress': 'false',
};

/** Settings for throughput on one machine. */
const TUNED_CONF = {
  'spark.serializer': 'org.apache.spark.serializer.KryoSerializer',
  'spark.kryo.referenceTracking': 'false',
  'spark.shuffle.compress': 'false',
  'spark.driver.extraJavaOptions': '-XX:+UseParallelGC',
  'spark.python.worker.memory': '2g',
};

const PARTITIONS_PER_WORKER = 2;
const HEAP_GB_PER_WORKER = 1;

interface Spark {
  readonly home: string;
  readonly python: string;
  readonly env: NodeJS.ProcessEnv;
  readonly versions: Readonly<Record<string, string>>;
}

/** The Spark that `SPARK_HOME` names, else the one that the install command put in place. */
function withSpark(make: (spark: Spark) => Engine | Absent): Engine | Absent {
  const own = installed('spark');
  const home = process.env.SPARK_HOME || own?.home;
  const jars = home && existsSync(join(home, 'jars')) ? readdirSync(join(home, 'jars')) : [];
  const version = jars.map((jar) => /^spark-core_[\d.]+-(.+)\.jar$/.exec(jar)?.[1]).find(Boolean);
  if (!home || !version) {
    return { install: `${process.env.SPARK_HOME ? 'unset SPARK_HOME; ' : ''}${installCommand('spark')}` };
  }
  const java = outputOf(jdkTool('javac'), '--version')?.split(' ')[1];
  if (!java)
    return { install: 'install a JDK, 17 or later (on Debian: apt-get install default-jdk-headless)' };
  const python = process.env.PYSPARK_PYTHON || own?.python || 'python3';
  const loopback = { SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_HOSTNAME: '127.0.0.1' };
  const env = { ...cleanEnv(), ...loopback, SPARK_HOME: home, PYSPARK_PYTHON: python };
  return make({ home, python, env, versions: { Spark: version, Java: java } });
}

export function jvmSpark(): Engine | Absent {
  return withSpark((spark) => {
    const application = ['--class', 'SparkJobs', compileJobs(spark)];
    return { versions: spark.versions, command: (one, dir) => submit(spark, application, one, dir) };
  });
}

export function pyspark(): Engine | Absent {
  return withSpark((spark) => {
    const python = outputOf(spark.python, '--version')?.split(' ')[1];
    if (!python) return { install: `install Python 3, then ${installCommand('spark')}` };
    return {
      versions: { ...spark.versions, Python: python },
      command: (one, dir) => submit(spark, [join(APP_ROOT, 'peers/pyspark_jobs.py')], one, dir),
    };
  });
}

export function tsrddOnSpark(): Engine | Absent {
  return withSpark(({ env, versions }) => ({
    versions,
    ...tsrddOn(
      ({ workers }) => ({ backend: 'spark', spark: { master: `local[${workers}]`, conf: LOOPBACK_CONF } }),
      { env },
    ),
  }));
}

function submit({ home, env }: Spark, application: string[], one: Case, dir: string): Command {
  const { job, scale, workers, passes } = one;
  const conf = {
    ...LOOPBACK_CONF,
    ...TUNED_CONF,
    'spark.master': `local[${workers}]`,
    'spark.driver.memory': `${Math.max(2, workers * HEAP_GB_PER_WORKER)}g`,
  };
  // Larger inputs get more partitions of the same size, so the heap need not grow.
  const partitions = Math.ceil(Math.max(1, scale) * workers * PARTITIONS_PER_WORKER);
  return {
    env,
    argv: [
      join(home, 'bin/spark-submit'),
      ...Object.entries(conf).flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
      ...application,
      job,
      dir,
      `${passes}`,
      `${partitions}`,
    ],
  };
}

/** The jar of the Java jobs, built once for each version of them and of Spark. */
function compileJobs({ home, versions }: Spark): string {
  const source = join(APP_ROOT, 'peers/SparkJobs.java');
  const digest = createHash('sha256').update(readFileSync(source)).update(JSON.stringify(versions));
  const jar = join(CACHE, `spark-jobs-${digest.digest('hex').slice(0, 12)}.jar`);
  if (existsSync(jar)) return jar;
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'build-'));
  try {
    const classes = join(work, 'classes');
    execFileSync(jdkTool('javac'), ['-proc:none', '-cp', join(home, 'jars/*'), '-d', classes, source]);
    execFileSync(jdkTool('jar'), ['cf', join(work, 'jobs.jar'), '-C', classes, '.']);
    renameSync(join(work, 'jobs.jar'), jar);
  } finally {
    rmSync(work, { recursive: true });
  }
  return jar;
}

/** From the JDK that Spark will use. */
function jdkTool(name: string): string {
  return process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', name) : name;
}
