interface Closable {
  close(): void;
}

/** The state in which one action sees each database. It is taken when the action first needs it. */
export class Snapshots {
  /** Stands for these snapshots, and is replaced with them. */
  version: object = {};
  readonly #taken = new Map<string, Promise<Closable>>();

  /** `database` is any name for it. */
  of<T extends Closable>(database: string, take: () => Promise<T>): Promise<T> {
    if (!this.#taken.has(database)) this.#taken.set(database, take());
    return this.#taken.get(database) as Promise<T>;
  }

  /** Whatever is read from now on is read in new ones. */
  close(): void {
    for (const taken of this.#taken.values()) {
      taken.then(
        (snapshot) => snapshot.close(),
        () => {},
      );
    }
    this.#taken.clear();
    this.version = {};
  }
}
