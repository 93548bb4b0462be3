/** What every random program may use, as source text. `text` and `size` accept any record. */
export const PRELUDE = `class Point {
  constructor(x, y) { this.x = x; this.y = y; }
  norm() { return Math.abs(this.x) + Math.abs(this.y); }
}
class ByKind extends Partitioner {
  getPartition(key) { return (typeof key).length % this.numPartitions; }
}
function text(x) {
  if (typeof x === 'string') return x.length > 24 ? x.slice(0, 8) + size(x) : x;
  if (Object.is(x, -0)) return '-0';
  if (typeof x !== 'object' || x === null) return String(x);
  if (x instanceof Point) return 'p' + x.norm();
  if (x instanceof Date) return '@' + x.getTime();
  return text('<' + Array.from(Symbol.iterator in x ? x : Object.entries(x), text).join() + '>');
}
function size(x) {
  if (Number.isFinite(x)) return x % 1e6;
  let total = 0;
  for (const unit of typeof x === 'string' ? x : text(x)) total = (total * 7 + unit.charCodeAt(0)) % 1009;
  return total;
}`;

export const PRELUDE_NAMES = ['Point', 'ByKind', 'text', 'size'];
