import type { KeyTypes } from '@tsrdd/stage';

/** What the tasks of one job have seen of the keys of its joins. */
export class JoinedKeyTypes {
  readonly #joins = new Map<string, Set<string>[]>();

  add(seen: readonly KeyTypes[] = []): void {
    for (const { join, sides } of seen) {
      const known = this.#joins.get(join) ?? [];
      this.#joins.set(
        join,
        sides.map((types, side) => new Set([...(known[side] ?? []), ...types])),
      );
    }
  }

  /** One for each join with two sides that have no type of key in common, or a side with no keys at all. */
  warnings(): string[] {
    const list = (types: Set<string>): string => [...types].sort().slice(0, 3).join(' or ');
    return [...this.#joins].flatMap(([join, sides]) => {
      if (sides.some((types) => types.size === 1 && types.has('undefined')))
        return (
          `${join} has a side whose keys are undefined, in every record that was looked at. Is a field misspelt? ` +
          'Such keys match only each other.'
        );
      const [first, ...others] = sides
        .map((types) => new Set([...types].filter((type) => type !== 'undefined')))
        .filter(({ size }) => size > 0);
      const other = others.find((types) => ![...types].some((type) => first.has(type)));
      return other === undefined
        ? []
        : `${join} has keys of type ${list(first)} on one side and ${list(other)} on the other. Keys of different ` +
            'types are never equal, so none match. Give both sides one type first, as with Number(key) or String(key).';
    });
  }
}
