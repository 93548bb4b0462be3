import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { copyOut, heapOf, type WasmHeap } from './wasm.js';
import { outOfMemory } from './wasm-memory.js';

type Run = (
  target: number,
  targetLength: number,
  source: number,
  sourceLength: number,
  ...rest: number[]
) => number;

interface Exports extends WasmHeap {
  emscripten_stack_init(): void;
  __wasm_call_ctors(): void;
  BZ2_bzBuffToBuffCompress: Run;
  BZ2_bzBuffToBuffDecompress: Run;
}

// Node's own types leave this global out.
declare const WebAssembly: {
  instantiate(bytes: Uint8Array, imports: object): Promise<{ instance: { exports: unknown } }>;
};

const PAGE_SIZE = 65_536;
const OUTPUT_FULL = -8;

export interface LibBzip2 {
  compress(bytes: Buffer): Buffer;
  /** Of one small stream. Undefined if it is not valid. */
  decompress(stream: Buffer): Buffer | undefined;
}

/** Starts the package's WebAssembly directly, because its own loader sets `require` and `__dirname` globally. */
export async function loadLibBzip2(): Promise<LibBzip2> {
  const path = createRequire(import.meta.url).resolve('bzip2-wasm/bzip2-1.0.8/bzip2.wasm');
  const fail = (): never => {
    throw new Error('libbzip2 failed an internal check.');
  };
  const { instance } = await WebAssembly.instantiate(readFileSync(path), {
    wasi_snapshot_preview1: { fd_close: fail, fd_write: fail, fd_seek: fail },
    env: {
      exit: fail,
      emscripten_memcpy_big: (to: number, from: number, length: number) =>
        void heapOf(lib).copyWithin(to, from, from + length),
      emscripten_resize_heap(size: number) {
        try {
          return lib.memory.grow(Math.ceil((size - lib.memory.buffer.byteLength) / PAGE_SIZE));
        } catch (error) {
          throw outOfMemory(error);
        }
      },
    },
  });
  const lib = instance.exports as Exports;
  lib.emscripten_stack_init();
  lib.__wasm_call_ctors();

  /** The output, or libbzip2's error code. */
  function call(run: Run, input: Buffer, capacity: number, ...rest: number[]): Buffer | number {
    const length = lib.malloc(4 + input.length + capacity);
    const source = length + 4;
    const target = source + input.length;
    try {
      heapOf(lib).writeUInt32LE(capacity, length);
      heapOf(lib).set(input, source);
      const status = run(target, length, source, input.length, ...rest);
      return status === 0 ? copyOut(lib, target, heapOf(lib).readUInt32LE(length)) : status;
    } finally {
      lib.free(length);
    }
  }

  return {
    compress(bytes) {
      const level = Math.min(9, 1 + Math.floor(bytes.length / 100_000));
      const result = call(
        lib.BZ2_bzBuffToBuffCompress,
        bytes,
        Math.ceil(bytes.length * 1.01) + 600,
        level,
        0,
        0,
      );
      return typeof result === 'number' ? fail() : result;
    },
    decompress(stream) {
      // One block is usually under 1 MB, and runs of one byte make it 46 MB at the most.
      for (const capacity of [2_000_000, 47_000_000]) {
        const result = call(lib.BZ2_bzBuffToBuffDecompress, stream, capacity, 0, 0);
        if (result !== OUTPUT_FULL) return typeof result === 'number' ? undefined : result;
      }
      return undefined;
    },
  };
}
