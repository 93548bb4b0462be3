/** Copies the methods of `sources` onto `target`, so that one class can be written in several files. */
export function mixIn(target: { prototype: object }, sources: readonly { prototype: object }[]): void {
  for (const { prototype } of sources) {
    const { constructor: _, ...methods } = Object.getOwnPropertyDescriptors(prototype);
    Object.defineProperties(target.prototype, methods);
  }
}
