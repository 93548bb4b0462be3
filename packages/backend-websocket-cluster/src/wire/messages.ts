import { flag, list, optional, record, text, variant, whole, type Shaped } from './shapes.js';

// What authenticated parties say to each other. "Bytes" are the byte arrays that follow a message.

const address = record({
  /** For people, and the engine's name for the worker. */
  name: text,
  url: text,
  /** The one address of the URL's host that is meant. */
  ip: text,
});
export type Address = Shaped<typeof address>;

/** Outputs of one dataset on one executor: `tasks[i]` wrote `partitions[i]`. */
const holding = record({ partitions: list(whole), tasks: list(whole) });
export type Holding = Shaped<typeof holding>;

const sources = list(record({ address, holding }));
export type Sources = Shaped<typeof sources>;

export const fromDriver = variant({
  /** Comes first. `name` is what the driver calls this executor. */
  open: { name: text, memory: whole, heartbeatTimeout: whole, ca: optional(text) },
  /** Bytes: a stage's code or a broadcast. */
  resource: { id: whole },
  package: { root: text, name: text, version: text, bundles: list(text), addon: optional(text) },
  /** Bytes: a bundle that the executor `wanted`. */
  bundle: { id: text },
  /** Bytes: the payload. An input without `sources` has those last sent for its dataset. */
  task: {
    id: whole,
    resources: list(whole),
    packages: list(text),
    output: optional(whole),
    inputs: list(record({ dataset: whole, bucket: whole, sources: optional(sources) })),
  },
  cancel: { task: whole },
  release: { ids: list(whole) },
  /** Bytes: the answer. */
  answer: { question: whole },
});
export type FromDriver = Shaped<typeof fromDriver>;

export const toDriver = variant({
  /** Answers `open`. Sent again, with no slots, when the executor starts to drain. */
  ready: { slots: whole },
  wanted: { root: text, bundles: list(text) },
  /** Bytes: the outcome's data. */
  outcome: { task: whole, ok: flag, spilledBytes: whole },
  /** The task ended without an outcome. */
  failed: { task: whole, code: text, message: text },
  /** Bytes: what a task printed. */
  printed: { stderr: flag },
  /** Bytes: what a task asks of the driver. The executor numbers both. */
  question: { id: whole, asker: whole },
  askerGone: { asker: whole },
});
export type ToDriver = Shaped<typeof toDriver>;

export const fromPeer = variant({
  /** Without `holding`, means the outputs last named for the dataset on this connection. */
  fetch: { request: whole, dataset: whole, bucket: whole, holding: optional(holding) },
});
export type FromPeer = Shaped<typeof fromPeer>;

export const toPeer = variant({
  /** Bytes: a block for each of `partitions`. */
  blocks: { request: whole, partitions: list(whole), last: flag },
  /** Ends a request. Without `partitions`, all are lost. */
  lost: { request: whole, reason: text, partitions: optional(list(whole)) },
});
export type ToPeer = Shaped<typeof toPeer>;

export type Message<Union, Type> = Extract<Union, { readonly type: Type }>;
