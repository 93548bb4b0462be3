import { failureOf, type BlockInput, type OutputWriter } from '@tsrdd/backend-kit/blocks';
import type { Sources } from '../wire/messages.js';
import type { HeldOutputs } from './held-outputs.js';
import type { PeerClient } from './peer-client.js';

export interface InputLocation {
  readonly dataset: number;
  readonly bucket: number;
  readonly sources: Sources;
}

export interface BlockSuppliers {
  /** This executor's name. */
  readonly name: string;
  readonly holdings: HeldOutputs;
  readonly peers: PeerClient;
}

/** Readies one input of a task. It asks each peer once, all at once, and copies their blocks to `writer`. */
export async function gather(
  { dataset, bucket, sources }: InputLocation,
  { name, holdings, peers }: BlockSuppliers,
  writer: OutputWriter,
  signal: AbortSignal,
): Promise<BlockInput> {
  let outputs: BlockInput['outputs'] = [];
  let abandoned = false;
  const accept = (partition: number, block: Uint8Array): void => {
    if (abandoned) throw new Error('The blocks are no longer wanted.');
    writer.write(partition, block);
  };
  let cancel!: () => void;
  // A peer that has frozen must not hold up a cancellation.
  const cancelled = new Promise<never>((_, reject) => (cancel = () => reject(signal.reason as Error)));
  signal.addEventListener('abort', cancel);
  try {
    signal.throwIfAborted();
    const fetched = Promise.all(
      sources.map(async ({ address, holding }) => {
        if (address.name !== name) return peers.fetch(address, { dataset, bucket, holding, accept });
        outputs = holdings.outputs(dataset, holding);
      }),
    );
    await Promise.race([fetched, cancelled]);
    const partitions = [...writer.buckets].sort((a, b) => a - b);
    return { dataset, bucket, outputs, copies: { location: writer.commit(), partitions } };
  } catch (error) {
    abandoned = true;
    writer.discard();
    return { dataset, bucket, failure: failureOf(error) };
  } finally {
    signal.removeEventListener('abort', cancel);
  }
}
