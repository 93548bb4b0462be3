// This thread's one instance of the kernels, which starts when it is first needed.
import type * as NodeFs from 'node:fs';
import { createRequire } from 'node:module';
import { HEAP, MOST_PAGES } from './constants.js';
import type { PortableKernels, SimdKernels } from './exports.js';
import { Heap, PAGE_SIZE, type Memory } from './heap.js';

declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: PortableKernels & SimdKernels };
};

export interface Instance {
  readonly kernels: PortableKernels;
  /** Absent in the JavaScript build. */
  readonly simd: SimdKernels | undefined;
  readonly heap: Heap;
}

const FIRST_HEAP_SIZE = 8 << 20;
/** It cannot grow, and takes this much of the address space, which is short wherever it is used. */
const JAVASCRIPT_MEMORY_SIZE = 160 << 20;

const require = createRequire(import.meta.url);
const { readFileSync } = require('node:fs') as typeof NodeFs;

let instance: Instance | undefined;

/** The memory is marked as shared, though no other thread sees it, so that growing leaves its views valid. */
function inWebAssembly(): Instance | undefined {
  let memory: Memory;
  try {
    const initial = Math.ceil((HEAP + FIRST_HEAP_SIZE) / PAGE_SIZE);
    memory = new WebAssembly.Memory({ initial, maximum: MOST_PAGES, shared: true });
  } catch {
    return undefined;
  }
  const module = new WebAssembly.Module(readFileSync(new URL('kernels.wasm', import.meta.url)));
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return { kernels: exports, simd: exports, heap: new Heap(memory, MOST_PAGES * PAGE_SIZE) };
}

function inJavaScript(): Instance {
  const memory = { buffer: new ArrayBuffer(JAVASCRIPT_MEMORY_SIZE), grow: () => 0 };
  const instantiate = require('./kernels.cjs') as (imports: object) => PortableKernels;
  return {
    kernels: instantiate({ env: { memory } }),
    simd: undefined,
    heap: new Heap(memory, JAVASCRIPT_MEMORY_SIZE),
  };
}

function hasAddressLimit(): boolean {
  try {
    return /^Max address space +\d/m.test(readFileSync('/proc/self/limits', 'latin1'));
  } catch {
    return false;
  }
}

/**
 * For work that is nearly as quick in JavaScript. A WebAssembly memory reserves 10 GB of addresses, so under a limit
 * on those, this leaves them to the codecs and to the program's own packages.
 */
export function anyKernels(): Instance {
  return (instance ??= hasAddressLimit() ? inJavaScript() : fastKernels());
}

/** In WebAssembly, unless its memory cannot be had or the thread has the JavaScript build already. */
export function fastKernels(): Instance {
  return (instance ??= inWebAssembly() ?? inJavaScript());
}
