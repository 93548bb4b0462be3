import type { Section } from '../page/html.js';

/** What the browser is sent. browser/live-page.ts applies it. */
export interface Update {
  /** The ids of all sections, if they have changed. */
  readonly order?: readonly string[];
  /** The HTML of those that have changed, by id. */
  readonly changed: Readonly<Record<string, string>>;
  readonly isLast: boolean;
}

/** Numbers the states of the page, and tells what has changed since any of them. */
export class Changes {
  version = 0;
  #sections = new Map<string, { readonly source: string; readonly version: number }>();
  #orderVersion = 0;

  record(sections: readonly Section[]): void {
    const [before, version] = [this.#sections, ++this.version];
    this.#sections = new Map(
      sections.map(({ id, markup: { source } }) => {
        const known = before.get(id);
        return [id, known?.source === source ? known : { source, version }];
      }),
    );
    if ([...before.keys()].join() !== [...this.#sections.keys()].join()) this.#orderVersion = version;
  }

  since(seen: number, isLast: boolean): Update {
    const changed = [...this.#sections].filter(([, { version }]) => version > seen);
    return {
      order: this.#orderVersion > seen ? [...this.#sections.keys()] : undefined,
      changed: Object.fromEntries(changed.map(([id, { source }]) => [id, source])),
      isLast,
    };
  }
}
