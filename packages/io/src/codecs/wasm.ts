/** What the C libraries here all export. */
export interface WasmHeap {
  /** `buffer` is replaced whenever the memory grows. */
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  malloc(size: number): number;
  free(pointer: number): void;
}

/** A view that is valid until the next call into the module. */
export function heapOf(wasm: WasmHeap): Buffer {
  return Buffer.from(wasm.memory.buffer);
}

export function copyOut(wasm: WasmHeap, pointer: number, length: number): Buffer {
  return Buffer.from(heapOf(wasm).subarray(pointer, pointer + length));
}
