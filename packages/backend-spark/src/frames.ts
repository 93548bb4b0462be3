import type { Writable } from 'node:stream';

/**
 * The kinds of frame between the driver and the bridge, and between an executor and its Node processes.
 * bridge/Channel.scala has the same numbers.
 */
export const Kind = {
  /** To the bridge: Spark's properties, as JSON. */
  start: 1,
  /** From the bridge. The id is 1 when tasks run in its own JVM. */
  started: 2,
  /** To the bridge: how executors start Node, as JSON. */
  launch: 3,
  /** A resource, by id. From a worker, an empty one is a request. */
  resource: 4,
  /** A task's payload. To a worker, it starts the task. */
  payload: 5,
  /** To the bridge: a `RunPlan`, after its resources and payloads. To a worker: a `StageHeader`. */
  stage: 6,
  cancel: 7,
  release: 8,
  /** From the bridge: a run's Spark job is over. The body is why it failed, if it did. */
  ended: 9,
  /** From the bridge: what a task in its own JVM wrote to stderr. */
  stderr: 10,
  /** From the bridge. The id is the number of executors. */
  executors: 11,
  /** A task's outcome. From a worker, it is the last frame of the task. */
  succeeded: 12,
  failed: 13,
  /** From the bridge: how a task's Node process died. */
  crashed: 14,
  /** From the bridge: why a task's Node process did not start. */
  unstartable: 15,
  /** From a worker: a request for an input. To it: the input's end, with its dataset and lost partitions. */
  read: 16,
  /** A block. From a worker, the id is its bucket. */
  block: 17,
  /** The bridge's first frame: the master that `spark-submit` chose. */
  master: 18,
  /** A task's question for the driver, by number. From the bridge, the body starts with 8 bytes that name the asker. */
  question: 19,
  answer: 20,
  /** From the bridge: the attempt that these 8 bytes name has ended. */
  askerGone: 21,
} as const;

export interface Frame {
  readonly kind: number;
  readonly id: number;
  readonly body: Buffer;
}

// The kind, a 32-bit id and the body's length, big-endian.
const HEADER_SIZE = 9;

/** Returns false when the socket's buffer is full, as `socket.write` does. */
export function writeFrame(socket: Writable, kind: number, id = 0, body: Uint8Array | string = ''): boolean {
  const header = Buffer.allocUnsafe(HEADER_SIZE);
  header.writeUInt8(kind);
  header.writeInt32BE(id, 1);
  header.writeInt32BE(Buffer.byteLength(body), 5);
  if (socket.writableCorked === 0) {
    socket.cork();
    process.nextTick(() => socket.uncork());
  }
  socket.write(header);
  return socket.write(body);
}

/** Returns a function that takes a stream's chunks. Each frame's body has memory of its own. */
export function frameParser(onFrame: (frame: Frame) => void): (chunk: Buffer) => void {
  const header = Buffer.alloc(HEADER_SIZE);
  let target = header;
  let filled = 0;
  return (chunk) => {
    for (let offset = 0; offset < chunk.length;) {
      const copied = chunk.copy(target, filled, offset);
      offset += copied;
      filled += copied;
      while (filled === target.length) {
        const complete = target;
        filled = 0;
        target = complete === header ? Buffer.allocUnsafeSlow(header.readInt32BE(5)) : header;
        if (complete !== header) onFrame({ kind: header[0], id: header.readInt32BE(1), body: complete });
      }
    }
  };
}
