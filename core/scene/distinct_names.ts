/** Hands out names, with a number after one that is taken. */
export class DistinctNames {
  /** For each name that is taken, the last number that was tried after it. */
  readonly #copies: Map<string, number>;

  constructor(taken: Iterable<string> = []) {
    this.#copies = new Map(Array.from(taken, (name) => [name, 1]));
  }

  has(name: string): boolean {
    return this.#copies.has(name);
  }

  take(wanted: string): string {
    let [name, copy] = [wanted, this.#copies.get(wanted) ?? 1];
    while (this.has(name)) name = `${wanted}_${++copy}`;
    this.#copies.set(name, 1).set(wanted, copy);
    return name;
  }
}
