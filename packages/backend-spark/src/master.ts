import { connect } from 'node:net';
import { TsrddError, type SparkSettings } from '@tsrdd/api';

const CONNECT_TIMEOUT = 10_000;
const REPLY_TIMEOUT = 1000;

/** Undefined leaves the choice to Spark's own configuration. */
export function masterOf({ master, conf }: SparkSettings): string | undefined {
  return master ?? conf?.['spark.master']?.toString();
}

/** Refuses a master that cannot work. Spark itself would try an unreachable one for a minute or more. */
export async function checkMaster(spark: SparkSettings): Promise<void> {
  const master = masterOf(spark);
  const remote = spark.conf?.['spark.remote'] ?? (master === undefined && process.env.SPARK_REMOTE);
  if (master?.startsWith('sc://') || remote) {
    // The rest of such an address can hold a token.
    const [address] = String(remote || master).split(';');
    throw new TsrddError(
      'INVALID_CONFIG',
      `${address} is a Spark Connect address, and Spark Connect has no RDDs. Set spark.master to the ` +
        'cluster itself: spark://host:7077, yarn or k8s://https://host:6443.',
    );
  }
  if (spark.conf?.['spark.submit.deployMode'] === 'cluster') {
    throw new TsrddError(
      'INVALID_CONFIG',
      "Spark's driver must run beside this program. Remove spark.submit.deployMode from spark.conf.",
    );
  }
  if (!master?.startsWith('spark://')) return;

  const addresses = master.slice('spark://'.length).split(',');
  const urls = addresses.map((address) => `spark://${address}`);
  if (!urls.every((url) => URL.canParse(url) && new URL(url).port !== '')) {
    throw new TsrddError('INVALID_CONFIG', `spark.master must be like spark://host:7077, but is ${master}.`);
  }
  await Promise.any(urls.map((url) => knock(new URL(url)))).catch(({ errors }: AggregateError) => {
    const [cause] = errors as NodeJS.ErrnoException[];
    throw new TsrddError(
      'BACKEND_ERROR',
      `The Spark master at ${master} cannot be reached (${cause.code ?? cause.message}). Start it, or set ` +
        "spark.master to the URL at the top of the master's web page.",
      { cause },
    );
  });
}

/** Spark waits in silence for the rest of so short a message, where a web server answers that it is malformed. */
function knock({ hostname, port }: URL): Promise<void> {
  return new Promise((resolve, reject) => {
    const host = hostname.replace(/^\[|\]$/g, '');
    const socket = connect({ host, port: Number(port), timeout: CONNECT_TIMEOUT }, () => {
      socket.setTimeout(REPLY_TIMEOUT).end('\0\r\n');
    });
    socket.on('timeout', () => socket.destroy(socket.connecting ? new Error('no answer') : undefined));
    socket.on('data', () => socket.destroy(new Error('something else answers there, such as a web page')));
    socket.on('error', reject).on('close', () => resolve());
  });
}
