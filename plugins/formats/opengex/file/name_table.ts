import type { CustomStructure, Structure } from "./structures.ts";

/** The names of a tree, and the scopes in which they count. */
export class NameTable {
  readonly #globals = new Map<string, Structure>();
  /** By parent, which is undefined at the top level. */
  readonly #locals = new Map<Structure | undefined, Map<string, Structure>>();
  readonly #parents = new Map<Structure, CustomStructure>();

  /** Enters a structure. Returns false, and leaves its name out, if that is taken. */
  add(structure: Structure, parent: CustomStructure | undefined): boolean {
    if (parent) this.#parents.set(structure, parent);
    const { name } = structure;
    if (name === undefined) return true;
    const names = name[0] === "$" ? this.#globals : this.#locals.get(parent) ?? new Map<string, Structure>();
    if (names.has(name)) return false;
    names.set(name, structure);
    if (name[0] === "%") this.#locals.set(parent, names);
    return true;
  }

  resolve(reference: string | null, from?: Structure): Structure | undefined {
    const [first, ...rest] = reference?.match(/[$%]\w+/g) ?? [];
    if (first === undefined) return undefined;
    let found = this.#globals.get(first);
    for (let scope = from; !found && first[0] === "%"; scope = this.#parents.get(scope)) {
      found = this.#locals.get(scope)?.get(first);
      if (!scope) break;
    }
    for (const name of rest) found &&= this.#locals.get(found)?.get(name);
    return found;
  }
}
