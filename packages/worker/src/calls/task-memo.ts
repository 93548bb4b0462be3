import { formatOrigin, type Memo } from '@tsrdd/api/internal';
import { MEMO_KEY_SIZE, openMemo, type MemoPlace } from '@tsrdd/io/worker';
import { cloneValue, decodeValue, encodeValue } from '@tsrdd/records';
import type { Scope, UserFunction } from '../task/scope.js';
import type { KeyDigests } from './key-digests.js';

/** One task's side of a memo. */
export class TaskMemo {
  readonly #scope: Scope;
  readonly #path: string;
  readonly #key: UserFunction | undefined;
  readonly #digests: KeyDigests;

  constructor(memo: Memo, place: MemoPlace, digests: KeyDigests, scope: Scope) {
    const { line, host } = scope.task;
    this.#scope = scope;
    this.#path = place.path;
    this.#key = memo.key && scope.copyOf(memo.key);
    this.#digests = digests;
    if (line.reachesDriver) return;
    const context = { fileSystems: scope.bind(memo.fileSystems), tempDir: () => host.tempDir() };
    line.ownCoordinator.addMemo(place.path, () => openMemo(place, context));
  }

  keyOf(record: unknown): string {
    if (this.#key === undefined) return this.#digests.of(record);
    const key: unknown = this.#key(record);
    // A misspelt field would give every record the first one's result.
    if (key === undefined) throw new TypeError('memo.key gave undefined for this record.');
    return this.#digests.of(key);
  }

  async recall(keys: readonly string[]): Promise<({ value: unknown } | undefined)[]> {
    const { task, site } = this.#scope;
    const all = Buffer.from(keys.join(''), 'hex');
    const found: ({ value: unknown } | undefined)[] = [];
    while (found.length < keys.length) {
      const { values, hasOlder, damage } = await task.line.ask(
        'recall',
        this.#path,
        all.subarray(found.length * MEMO_KEY_SIZE),
      );
      for (const message of damage) task.warn(message);
      if (hasOlder)
        task.warn(
          `${formatOrigin(site.origin)} uses results in the memo ${this.#path} that were remembered before its function's ` +
            'code changed. If the change gives other results, delete that folder or use another.',
        );
      for (const bytes of values)
        found.push(bytes && { value: decodeValue(bytes, this.#digests.codec.classes) });
    }
    return found;
  }

  async remember(keys: readonly string[], results: readonly unknown[]): Promise<void> {
    const values = results.map((result) => encodeValue(result, this.#digests.codec));
    await this.#scope.task.line.ask('remember', this.#path, Buffer.from(keys.join(''), 'hex'), values);
  }

  flush(): Promise<void> {
    return this.#scope.task.line.ask('flush', this.#path);
  }

  /** For a record that shares another's result. */
  copy(result: unknown): unknown {
    return cloneValue(result, this.#scope.task.codec);
  }
}
