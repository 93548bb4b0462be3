// A decoder that cannot get its memory says nothing about the file, so this is never reported as damage.
import { TsrddError } from '@tsrdd/api';

/** V8's words, which Emscripten's loaders wrap in their own. */
const NO_MEMORY =
  /Cannot allocate Wasm memory|could not allocate memory|Out of memory|Unable to grow|allocation failed/;

export function outOfMemory(cause: unknown): TsrddError {
  return new TsrddError(
    'LIMIT_EXCEEDED',
    'A codec could not get its memory. Node reserves 10 GB of addresses for each WebAssembly module in each thread, ' +
      'which a limit on address space (ulimit -v) may not allow. Raise that limit, or run ' +
      'node --disable-wasm-trap-handler, which reserves only what is used.',
    { cause },
  );
}

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && NO_MEMORY.test(error.message);
}

/** For the `catch` of a codec's loading. */
export function explainLoading(error: unknown): never {
  throw isOutOfMemory(error) ? outOfMemory(error) : error;
}

/**
 * Starts a library that reads its own module with `fetch` if there is one. That would start Node's HTTP parser too,
 * whose failure to get its memory ends the process.
 */
export function withoutFetch<T>(start: () => T): T {
  const fetch = Object.getOwnPropertyDescriptor(globalThis, 'fetch');
  if (!fetch?.configurable) return start();
  Object.defineProperty(globalThis, 'fetch', { value: undefined, configurable: true });
  try {
    return start();
  } finally {
    Object.defineProperty(globalThis, 'fetch', fetch);
  }
}
