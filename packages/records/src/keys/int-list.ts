/** A growing list of 32-bit integers, outside the garbage-collected heap. */
export class IntList {
  items: Int32Array;
  length = 0;

  constructor(capacity = 16) {
    this.items = new Int32Array(capacity);
  }

  push(item: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = item;
  }

  append(items: Int32Array): void {
    this.reserve(items.length);
    this.items.set(items, this.length);
    this.length += items.length;
  }

  reserve(count: number): void {
    if (this.length + count <= this.items.length) return;
    const items = new Int32Array(Math.max(this.length + count, 2 * this.items.length));
    items.set(this.items);
    this.items = items;
  }
}
