import { setImmediate as nextTurn } from 'node:timers/promises';
import { failureOf } from '@tsrdd/backend-kit/blocks';
import { Channel } from '../wire/channel.js';
import type { WebSocket } from '../wire/libraries.js';
import { fromPeer, type FromPeer, type Holding, type ToPeer } from '../wire/messages.js';
import type { HeldOutputs } from './held-outputs.js';

/** Small blocks share a message of about this size. Several requests take turns by the message. */
const BATCH_SIZE = 256 << 10;

interface Peer {
  readonly channel: Channel<FromPeer, ToPeer>;
  /** What it last named for each dataset. */
  readonly holdings: Map<number, Holding>;
}

/** Serves this session's blocks to other executors. */
export class PeerServer {
  readonly #store: HeldOutputs;
  readonly #heartbeatTimeout: number;
  readonly #track: (work: Promise<void>) => void;
  readonly #peers = new Set<Peer>();

  /** `track` is told of each request that is being served. */
  constructor(store: HeldOutputs, heartbeatTimeout: number, track: (work: Promise<void>) => void) {
    this.#store = store;
    this.#heartbeatTimeout = heartbeatTimeout;
    this.#track = track;
  }

  admit(socket: WebSocket): void {
    const peer: Peer = {
      holdings: new Map(),
      channel: new Channel(socket, fromPeer, {
        message: (fetch) => this.#track(this.#serve(peer, fetch)),
        closed: () => this.#peers.delete(peer),
      }),
    };
    this.#peers.add(peer);
    socket.once('message', () => peer.channel.sendHeartbeats(this.#heartbeatTimeout));
  }

  release(dataset: number): void {
    for (const { holdings } of this.#peers) holdings.delete(dataset);
  }

  async #serve({ channel, holdings }: Peer, { request, dataset, bucket, holding }: FromPeer): Promise<void> {
    if (holding !== undefined) holdings.set(dataset, holding);
    let partitions: number[] = [];
    let blocks: Uint8Array[] = [];
    let size = 0;
    try {
      const named = holdings.get(dataset);
      if (named === undefined) throw new Error('it has released those blocks');
      for (const [partition, block] of this.#store.reader(dataset, named).entries(bucket)) {
        partitions.push(partition);
        blocks.push(block);
        if ((size += block.length) < BATCH_SIZE) continue;
        channel.send({ type: 'blocks', request, partitions, last: false }, blocks);
        [partitions, blocks, size] = [[], [], 0];
        // A reader that keeps up would otherwise leave no turn for heartbeats.
        await Promise.all([channel.drained(), nextTurn()]);
        if (!channel.isOpen) return;
      }
      channel.send({ type: 'blocks', request, partitions, last: true }, blocks);
    } catch (error) {
      const { message, lost } = failureOf(error);
      channel.send({ type: 'lost', request, reason: message, partitions: lost?.[1] });
    }
    await channel.drained();
  }
}
