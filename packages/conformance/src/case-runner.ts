import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Context } from '@tsrdd/api';
import type { Case, CaseSettings } from './case.js';
import { Nonconformance } from './expect.js';
import type { ConformanceOptions } from './suite.js';

/** The defaults that expected values rest on, stated so that a config file cannot change them. */
const BASE: CaseSettings = { parallelism: 16, maxTaskAttempts: 4, retryUserErrors: false };

const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs cases one at a time, on one context for as long as they ask for the same settings. */
export class CaseRunner {
  readonly #options: ConformanceOptions;
  #shared?: { readonly settings?: CaseSettings; readonly context: Promise<Context> };

  constructor(options: ConformanceOptions) {
    this.#options = options;
  }

  /** Rejects if the backend cannot start. */
  async contextFor({ settings }: Case): Promise<Context> {
    if (this.#shared?.settings !== settings) await this.stop();
    this.#shared ??= { settings, context: this.#start(settings) };
    return this.#shared.context;
  }

  /** Rejects if the case fails. */
  async run(one: Case): Promise<void> {
    const sc = await this.contextFor(one);
    const folders: string[] = [];
    const contexts: Context[] = [];
    const tempFolder = (): string => {
      const folder = mkdtempSync(join(resolve(this.#options.tempDir ?? tmpdir()), 'conformance-'));
      folders.push(folder);
      return folder;
    };
    const startContext = async (settings = one.settings): Promise<Context> => {
      const context = await this.#start(settings);
      contexts.push(context);
      return context;
    };
    try {
      await this.#inTime(one.run({ sc, tempFolder, startContext }), one.weight);
    } finally {
      for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
      await this.#inTime(Promise.all(contexts.map((context) => context.stop())));
    }
  }

  async stop(): Promise<void> {
    const shared = this.#shared;
    this.#shared = undefined;
    // A context that failed to start has already failed its cases.
    const context = await shared?.context.catch(() => undefined);
    if (context) await this.#inTime(context.stop());
  }

  async #start(settings: CaseSettings | undefined): Promise<Context> {
    const context = await this.#options.createContext({ ...BASE, ...settings });
    // Cases provoke warnings on purpose, and one that nothing listens to is printed.
    context.on('warning', () => {});
    return context;
  }

  async #inTime(work: Promise<unknown>, weight = 1): Promise<void> {
    const limit = Math.min((this.#options.timeout ?? 120_000) * weight, LONGEST_TIMER);
    let timer: NodeJS.Timeout | undefined;
    const expiry = new Promise<'late'>((done) => (timer = setTimeout(done, limit, 'late')));
    if ((await Promise.race([work, expiry]).finally(() => clearTimeout(timer))) !== 'late') return;
    // Its workers may be stuck, so later cases get a new context. The timeout is the failure to report.
    void this.stop().catch(() => {});
    throw new Nonconformance(`No answer within ${limit} ms`);
  }
}
