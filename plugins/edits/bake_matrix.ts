import { reverseWinding, transformPrimitive } from "../../core/geometry/transform.ts";
import {
  type Attribute,
  determinant,
  IDENTITY,
  invert,
  type Mat4,
  matricesMatch,
  type Mesh,
  multiply,
  type Primitive,
  type Skin,
  valuesOf,
} from "../../core/mod.ts";
import { mapPrimitives } from "./primitives.ts";

const MOVED_STREAMS = ["position", "normal", "tangent"] as const;

/** Whether a matrix is the identity but for rounding, so that baking it would only copy. */
export function changesNothing(matrix: Mat4): boolean {
  return matricesMatch(matrix, IDENTITY, 1e-9);
}

export function facingOtherWay(primitive: Primitive): Primitive {
  return primitive.mode === "triangles" ? { ...primitive, indices: reverseWinding(primitive.indices) } : primitive;
}

/** Whether some vertex of a skinned primitive has no weight, and so follows its node. */
export function hasUnweighted({ attributes: { weights } }: Primitive): boolean {
  const values = valuesOf(weights!);
  for (let at = 0, size = weights!.size; at < values.length; at += size) {
    let weighted = false;
    for (let k = 0; k < size && !weighted; k++) weighted = values[at + k] > 0;
    if (!weighted) return true;
  }
  return false;
}

/** Bakes one matrix into primitives. Those that shared their vertices or their skin still do. */
export class MatrixBaker {
  readonly #matrix: Mat4;
  readonly #baked = new Map<unknown, [source: Primitive, result: Primitive]>();
  readonly #skins = new Map<Skin, Skin>();

  constructor(matrix: Mat4) {
    this.#matrix = matrix;
  }

  /** The primitive with the matrix in its vertices, and its winding reversed by a mirror. Any skin is untouched. */
  vertices(primitive: Primitive): Primitive {
    if (changesNothing(this.#matrix)) return primitive;
    const [source, result] = this.#baked.get(primitive.attributes.position.array) ?? [];
    if (!source || !result || !shareVertices(source, primitive)) {
      const baked = transformPrimitive(primitive, this.#matrix);
      this.#baked.set(primitive.attributes.position.array, [primitive, baked]);
      return baked;
    }
    const moved = (streams: Primitive["targets"][number]): object =>
      Object.fromEntries(MOVED_STREAMS.filter((name) => streams[name]).map((name) => [name, streams[name]]));
    return {
      ...(determinant(this.#matrix) < 0 ? facingOtherWay(primitive) : primitive),
      attributes: { ...primitive.attributes, ...moved(result.attributes) },
      targets: primitive.targets.map((target, at) => ({ ...target, ...moved(result.targets[at]) })),
    };
  }

  /** Like `vertices`, with bind matrices that undo the change, so that the joints draw what they did. */
  rebound(primitive: Primitive): Primitive {
    const { skin } = primitive;
    const inverse = skin && invert(this.#matrix);
    if (!skin) return this.vertices(primitive);
    if (!inverse || changesNothing(this.#matrix)) return primitive;
    if (!this.#skins.has(skin)) {
      this.#skins.set(skin, { ...skin, inverseBinds: skin.inverseBinds.map((bind) => multiply(bind, inverse)) });
    }
    return { ...this.vertices(primitive), skin: this.#skins.get(skin) };
  }

  /** A mesh that draws on a node without the matrix what `mesh` drew on a node with it. */
  mesh(mesh: Mesh): Mesh {
    const mirrors = determinant(this.#matrix) < 0;
    // A skin ignores its node's transform, except for which side is the front.
    const ignoresNode = (primitive: Primitive): boolean => primitive.skin !== undefined && !hasUnweighted(primitive);
    if (changesNothing(this.#matrix)) return mesh;
    if (!mirrors && mesh.primitives.concat(...mesh.lods).every(ignoresNode)) return mesh;
    return mapPrimitives(mesh, (primitive) => {
      if (!ignoresNode(primitive)) return this.rebound(primitive);
      return mirrors ? facingOtherWay(primitive) : primitive;
    });
  }
}

function shareVertices(a: Primitive, b: Primitive): boolean {
  const [first, second] = [a, b].map(({ attributes, targets }) => [attributes, ...targets]);
  return first.length === second.length &&
    first.every((streams, at) => MOVED_STREAMS.every((name) => sameStream(streams[name], second[at][name])));
}

function sameStream(a?: Attribute, b?: Attribute): boolean {
  return a?.array === b?.array && a?.normalized === b?.normalized && `${a?.scale}` === `${b?.scale}` &&
    `${a?.offset}` === `${b?.offset}`;
}
