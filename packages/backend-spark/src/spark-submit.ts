import { spawn, type ChildProcess } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import type { Socket } from 'node:net';
import { delimiter, join, resolve } from 'node:path';
import { TsrddError, type SparkSettings } from '@tsrdd/api';

const LOG_TAIL = 16_384;
/** The bridge halts itself after ten seconds. */
const EXIT_TIMEOUT = 15_000;
const INSTALL = 'Install Spark 3.5 or later ("pip install pyspark" will do), and';

/** Runs its arguments, and kills the process group when stdin closes, as it does when this process dies. */
const LIFELINE = 'exec 3<&0; (cat <&3; kill -KILL 0) >/dev/null 2>&1 & exec "$@"';

export interface Installation {
  /** The path of `spark-submit`. */
  readonly command: string;
  /** Unknown when the command was found on PATH. */
  readonly home?: string;
}

export function findSpark(spark: SparkSettings): Installation {
  const home = spark.home ?? process.env.SPARK_HOME;
  if (home) {
    const command = resolve(home, 'bin', 'spark-submit');
    if (isExecutable(command)) return { command, home: resolve(home) };
    const source = spark.home === undefined ? 'SPARK_HOME' : 'spark.home';
    const message = `${source} is ${home}, which has no bin/spark-submit. ${INSTALL} set ${source} to its folder.`;
    throw new TsrddError('BACKEND_ERROR', message);
  }
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const command = folders.map((folder) => resolve(join(folder, 'spark-submit'))).find(isExecutable);
  if (command !== undefined) return { command };
  throw new TsrddError(
    'BACKEND_ERROR',
    `Spark was not found. ${INSTALL} set spark.home or SPARK_HOME to its folder, or put spark-submit on PATH.`,
  );
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A running `spark-submit`, in a process group of its own so that Ctrl-C is the program's to handle. */
export class SparkSubmit {
  /** Never rejects. */
  readonly exited: Promise<{ readonly ok: boolean }>;
  readonly #child: ChildProcess;
  #log = '';
  #status = '';

  constructor(
    { command, home }: Installation,
    args: readonly string[],
    options: {
      readonly env?: NodeJS.ProcessEnv;
      readonly verbose?: boolean;
      /** The bridge prints for tasks, and watches stdin so as to stop Spark in good order. */
      readonly role: 'bridge' | 'compiler';
    },
  ) {
    const env = { ...process.env, SPARK_HOME: home, SPARK_REMOTE: undefined, ...options.env };
    const isBridge = options.role === 'bridge';
    const argv = [
      ...(isBridge ? [] : ['/bin/sh', '-c', LIFELINE, 'sh']),
      command,
      '--deploy-mode',
      'client',
      ...args,
    ];
    const child = spawn(argv[0], argv.slice(1), {
      env,
      stdio: ['pipe', isBridge ? 'inherit' : 'pipe', 'pipe'],
      detached: true,
    });
    this.#child = child;
    child.stdin!.on('error', () => {});
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        this.#log = (this.#log + text).slice(-LOG_TAIL);
        if (options.verbose) process.stderr.write(text);
      });
    }
    child.on('error', (error) => (this.#log += error.message));
    child.on('exit', () => this.#killGroup());
    this.exited = new Promise((done) => {
      child.on('close', (code, signal) => {
        this.#status = signal ?? `exit code ${code}`;
        done({ ok: code === 0 });
      });
    });
  }

  /** Whether it keeps this process alive. */
  hold(held: boolean): void {
    for (const handle of [this.#child, this.#child.stdin as Socket, this.#child.stderr as Socket]) {
      if (held) handle.ref();
      else handle.unref();
    }
  }

  /** Closes the bridge's stdin, at which it stops Spark and exits. */
  async stop(): Promise<void> {
    this.hold(true);
    this.#child.stdin!.end();
    const deadline = setTimeout(() => this.#killGroup(), EXIT_TIMEOUT);
    await this.exited;
    clearTimeout(deadline);
  }

  /** `what` went wrong; the log says why. */
  failure(what: string): TsrddError {
    const reason = explain(this.#log);
    const status = this.#status && ` (${this.#status})`;
    return new TsrddError('BACKEND_ERROR', `${what}${status}. ${reason}`, { cause: new Error(this.#log) });
  }

  #killGroup(): void {
    if (this.#status !== '' || this.#child.pid === undefined) return;
    try {
      process.kill(-this.#child.pid, 'SIGKILL');
    } catch {
      // Nothing was left in the group.
    }
  }
}

function explain(log: string): string {
  if (/JAVA_HOME is not set|bin\/java: No such file/.test(log)) {
    return 'Java was not found. Install a Java 17 runtime, and put java on PATH or set JAVA_HOME to its folder.';
  }
  if (log.includes('UnsupportedClassVersionError')) {
    return 'Java is too old for this Spark. Set JAVA_HOME to the folder of Java 17 or later.';
  }
  if (log.includes('All masters are unresponsive')) {
    return "The master did not answer. Set spark.master to the URL at the top of the master's web page, and check that it runs this version of Spark.";
  }
  if (log.includes('OutOfMemoryError'))
    return 'Its JVM ran out of memory. Raise spark.driver.memory in spark.conf.';
  const lines = log.split('\n').filter((line) => /^\S/.test(line));
  const reason =
    /Application has been killed.*/.exec(log)?.[0] ??
    /^tsrdd bridge failed: (.*)/m.exec(log)?.[1] ??
    lines.slice(-4).join('\n');
  return `${reason}\nCheck spark.master and spark.conf. Set spark.verbose to see Spark's log.`.trim();
}
