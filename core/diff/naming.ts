// A warning about one object must not excuse a loss in another, so what was named is tallied apart from the rest.
import { type Diagnostic, quote } from "../diagnostics.ts";
import { remembered } from "../remembered.ts";
import type { Node, Scene, Skin } from "../scene/model.ts";
import { imagesOf, materialsOf, meshesOf, nodesOf, texturesOf } from "../scene/walk.ts";
import { CHECKS, type CheckSet, POINT_CHECKS } from "./checks.ts";
import type { Draw } from "./draws.ts";

const QUOTED = /"(?:[^"\\]|\\.)*"/g;
/** How a message says that it lists only some of its objects. */
const LISTS_SOME = /" and (others|\d+ more)|such as "/;

/** Formats change the other characters of a name. */
const plain = (quoted: string): string => quoted.replace(/[^\p{L}\p{N}]/gu, "");

/** Tells which kinds of loss the warnings of a job have named in each object. */
export class Naming {
  /** The checks with a warning, and those with one that may be about any object. */
  #warned: CheckSet = 0;
  #anywhere: CheckSet = 0;
  readonly #byName = new Map<string, CheckSet>();
  readonly #bySkin = new Map<Skin, CheckSet>();

  /** A warning is about the objects that it quotes. One that quotes none of the `source`'s is about all. */
  constructor(warnings: readonly Pick<Diagnostic, "code" | "message">[], source: Scene) {
    const nodes = nodesOf(source), optics = nodes.flatMap(({ light, camera }) => [light ?? [], camera ?? []].flat());
    const objects = warnings.length
      ? [...nodes, ...optics, ...meshesOf(source), ...materialsOf(source), ...imagesOf(source)]
      : [];
    const known = new Set(objects.map(({ name }) => plain(quote(name))));
    for (const name of ["", ...source.clips.map(({ name }) => name)]) known.delete(plain(quote(name)));
    for (const { code, message } of warnings) {
      const checks = CHECKS.reduce((set, { namedBy }, check) => namedBy?.includes(code) ? set | 1 << check : set, 0);
      const names = (message.match(QUOTED) ?? []).map(plain);
      this.#warned |= checks;
      if (LISTS_SOME.test(message) || !names.some((name) => known.has(name))) this.#anywhere |= checks;
      for (const name of names) this.#byName.set(name, (this.#byName.get(name) ?? 0) | checks);
    }
  }

  /** No warning can quote what has no name in the source, so any of the right kind may mean it. */
  ofDraw({ node, material, primitive: { skin } }: Draw, isSource: boolean): CheckSet {
    if (this.#warned === this.#anywhere) return this.#warned;
    const nameless = !material.name ? this.#warned : node.mesh!.name ? 0 : this.#warned & (1 << POINT_CHECKS) - 1;
    const images = texturesOf(material).map(([, { image }]) => image);
    return (isSource ? nameless : 0) | this.#of([node, node.mesh!, material, ...images]) |
      (skin ? remembered(this.#bySkin, skin, () => this.#of(skin.joints)) : 0);
  }

  /** For the light or camera of a node. */
  ofOptics(node: Node): CheckSet {
    return node.name ? this.#of([node, node.light ?? node, node.camera ?? node]) : this.#warned;
  }

  #of(objects: readonly { name: string }[]): CheckSet {
    return objects.reduce(
      (set, { name }) => name ? set | (this.#byName.get(plain(quote(name))) ?? 0) : set,
      this.#anywhere,
    );
  }
}
