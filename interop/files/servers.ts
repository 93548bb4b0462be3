import { S3 } from '@aws-sdk/client-s3';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { compileJava, freePort, mavenClassPath, pythonVenv, run, startService } from '../harness/index.js';

const HADOOP = [
  ...['minicluster', 'api', 'runtime'].map((part) => `org.apache.hadoop:hadoop-client-${part}:3.4.2`),
  // WebHDFS needs this, and the JDK no longer has it.
  'javax.xml.bind:jaxb-api:2.3.1',
];

export interface Hdfs {
  /** The `hdfs` setting that reaches it. */
  readonly settings: { httpAddress: string; user: string };
  /** Runs `hdfs dfs`, which does not go through WebHDFS, and returns what it prints. */
  dfs(...args: string[]): Promise<string>;
  dfsadmin(...args: string[]): Promise<string>;
  stop(): Promise<void>;
}

export async function startHdfs(): Promise<Hdfs> {
  const classPath = await mavenClassPath(HADOOP);
  const jar = await compileJava([join(import.meta.dirname, 'MiniHdfs.java')], classPath);
  const folder = await mkdtemp(join(tmpdir(), 'tsrdd-hdfs-'));
  await writeFile(join(folder, 'core-site.xml'), '<configuration/>');
  const java = [
    '-XX:TieredStopAtLevel=1',
    `-Djava.io.tmpdir=${folder}`,
    '-cp',
    `${folder}:${jar}:${classPath}`,
  ];
  const options = { cwd: folder, env: { LC_ALL: 'C.UTF-8' } };
  const service = startService('java', [...java, 'MiniHdfs', join(folder, 'data')], options);
  const [, http, rpc] = await service.waitForOutput(/HDFS is up: http (\d+), rpc (\d+)\./);
  const tool = (main: string, args: string[]): Promise<string> =>
    run('java', [...java, `org.apache.hadoop.${main}`, '-fs', `hdfs://127.0.0.1:${rpc}`, ...args], options);
  return {
    settings: { httpAddress: `http://127.0.0.1:${http}`, user: userInfo().username },
    dfs: (...args) => tool('fs.FsShell', args),
    dfsadmin: (...args) => tool('hdfs.tools.DFSAdmin', args),
    async stop() {
      await service.stop();
      await rm(folder, { recursive: true });
    },
  };
}

export interface S3Server {
  readonly endpoint: string;
  readonly client: S3;
  /** Every key of the bucket `data` that starts with `prefix`, up to 1,000. */
  keys(prefix: string): Promise<(string | undefined)[]>;
  stop(): Promise<void>;
}

/** Starts moto with one bucket, `data`, and leaves this process and its children no credentials but dummies. */
export async function startS3(): Promise<S3Server> {
  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name];
  Object.assign(process.env, {
    AWS_ACCESS_KEY_ID: 'dummy',
    AWS_SECRET_ACCESS_KEY: 'dummy',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: '/dev/null',
    AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
  });
  const { bin } = await pythonVenv(['moto[server]==5.2.5']);
  const port = await freePort();
  const service = startService(join(bin, 'moto_server'), ['-H', '127.0.0.1', '-p', String(port)]);
  await service.waitForOutput(/Running on/);
  const endpoint = `http://127.0.0.1:${port}`;
  const client = new S3({ endpoint, region: 'us-east-1', forcePathStyle: true });
  await client.createBucket({ Bucket: 'data' });
  return {
    endpoint,
    client,
    keys: async (Prefix) =>
      ((await client.listObjectsV2({ Bucket: 'data', Prefix })).Contents ?? []).map(({ Key }) => Key),
    async stop() {
      client.destroy();
      await service.stop();
    },
  };
}
