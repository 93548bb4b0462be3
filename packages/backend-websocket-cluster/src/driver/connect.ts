import type { Ending } from '../session/process.js';
import { CloseCode } from '../wire/close-codes.js';
import { dial, type Credentials } from '../wire/dial.js';
import type { Address } from '../wire/messages.js';
import type { Cluster } from './cluster.js';
import { Link, SHORTEST_START_TIMEOUT, type LinkOptions } from './link.js';

const DEFAULT_HEARTBEAT_TIMEOUT = 20_000;

export interface ConnectOptions extends Pick<LinkOptions, 'collectPackage'> {
  /** Called once the executor has proved the token. */
  readonly onAdmitted?: () => void;
  /** Finds out why a connection broke without a word. */
  readonly diagnose?: () => Promise<Ending>;
}

/**
 * Makes an executor one of the cluster's workers for as long as the connection lasts.
 * Rejects if it never became one, with a message that follows the executor's name.
 */
export async function connect(
  cluster: Cluster,
  address: Address,
  credentials: Credentials,
  { collectPackage, onAdmitted, diagnose }: ConnectOptions,
): Promise<void> {
  const { memory, heartbeatTimeout = DEFAULT_HEARTBEAT_TIMEOUT } = cluster.context.settings;
  if (cluster.signal.aborted) return;
  const socket = await dial(
    address,
    credentials,
    Math.max(heartbeatTimeout, SHORTEST_START_TIMEOUT),
    cluster.signal,
  );
  onAdmitted?.();

  let link!: Link;
  let joined = false;
  const closed = new Promise<{ reason: string; code: number }>((resolve) => {
    const answer: LinkOptions['answer'] = (question, asker) => cluster.context.answer!(question, asker);
    const options = { memory, heartbeatTimeout, ca: credentials.ca, collectPackage, answer };
    link = new Link(address, socket, options, {
      ready(slots) {
        joined = true;
        cluster.join(address.name, link, slots);
      },
      closed: (reason, code) => resolve({ reason, code }),
    });
  });
  const forget = cluster.atStop(async () => link.close());
  if (cluster.signal.aborted) link.close();
  const { reason, code } = await closed;
  forget();

  const diagnosis = code === CloseCode.broken ? await diagnose?.() : undefined;
  const ending = diagnosis?.crashed ? diagnosis : { crashed: code === CloseCode.crashed, reason };
  cluster.leave(address.name, link, ending);
  if (!joined) throw new Error(`closed the connection: ${ending.reason}`);
}
