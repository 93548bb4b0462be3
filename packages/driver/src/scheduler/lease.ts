/** Something that the backend holds. Freeing it waits until no running task can name it. */
export abstract class BackendResource {
  #users = 0;
  #discarded = false;

  protected abstract free(): void;

  pin(): void {
    this.#users++;
  }

  unpin(): void {
    if (--this.#users === 0 && this.#discarded) this.discard();
  }

  get isPinned(): boolean {
    return this.#users > 0;
  }

  discard(): void {
    this.#discarded = this.isPinned;
    if (!this.#discarded) this.free();
  }
}
