import { boxOf } from "../geometry/box.ts";
import { smoothNormals } from "../geometry/smooth_normals.ts";
import { determinant } from "../math/matrix.ts";
import { remembered } from "../remembered.ts";
import { CORNERS, valuesOf, vertexCount } from "../scene/attribute.ts";
import { deform } from "../scene/deform.ts";
import type { Attribute, Mesh, Primitive, Scene, Texture, TextureTransform } from "../scene/model.ts";
import { type Pose, poseOf } from "../scene/pose.ts";
import { type Draw, impliedShadingOf, triangleCount } from "./draws.ts";
import { NO_TRANSFORM } from "./motion.ts";
import { Tangents } from "./tangents.ts";
import { TriangleTree } from "./triangle_tree.ts";

/**
 * Draws as one list of triangles in the scene's space. Lines and points are triangles with repeated corners. A normal
 * or UV that is absent is NaN, which no comparison takes for a difference.
 */
export class Surface {
  readonly draws: readonly Draw[];
  readonly corners: Uint32Array;
  readonly drawOf: Uint32Array;
  readonly positions: Float64Array;
  readonly normals: Float32Array;
  readonly uvs: Float32Array;
  /** Base colour times vertex colour, with opacity. */
  readonly colors: Float32Array;
  readonly rest: Pose;
  /** Each draw's two corners at rest. */
  readonly boxes = new Map<Draw, number[]>();
  /** Those of the textures that the present clip moves. */
  transforms = new Map<Texture, TextureTransform>();
  readonly #decodedUvs = new Map<Attribute, ArrayLike<number>>();
  readonly #restingUvs = new Map<Primitive, Map<Texture, Float64Array>>();
  readonly #tangents = new Map<Draw, Tangents>();
  #tree?: TriangleTree;
  #treeIsPosed = false;

  constructor(scene: Scene, draws: readonly Draw[]) {
    [this.draws, this.rest] = [draws, poseOf(scene)];
    const vertices = draws.reduce((sum, { primitive }) => sum + vertexCount(primitive), 0);
    this.drawOf = new Uint32Array(triangleCount(draws));
    this.corners = new Uint32Array(this.drawOf.length * 3);
    this.positions = new Float64Array(vertices * 3);
    this.normals = new Float32Array(vertices * 3).fill(NaN);
    this.uvs = new Float32Array(vertices * 2).fill(NaN);
    this.colors = new Float32Array(vertices * 4);
    const smoothed = new Map<Mesh, Map<Primitive, Primitive>>();
    draws.forEach((draw, number) => {
      const { primitive, node, firstTriangle, triangles } = draw;
      const shaded = draw.implied === "smooth"
        ? remembered(smoothed, node.mesh!, () => smoothedIn(node.mesh!))
        : undefined;
      this.drawOf.fill(number, firstTriangle, firstTriangle + triangles);
      this.#connect(draw);
      this.#paint(draw);
      this.#mapUvs(draw);
      this.#placeAtRest(draw, shaded?.get(primitive) ?? primitive);
    });
  }

  /** Gives a draw the vertices of another pose. */
  move(draw: Draw, positions: Float64Array, normals?: Float64Array): void {
    this.positions.set(positions, draw.firstVertex * 3);
    if (normals) this.normals.set(normals, draw.firstVertex * 3);
    if (draw.texture) this.#mapUvs(draw);
    this.#treeIsPosed = false;
  }

  /** See `TriangleTree.search`. */
  search(point: Float64Array, squaredReach: number, visit: (triangle: number) => number): number {
    const tree = this.#tree ??= new TriangleTree(this);
    if (!this.#treeIsPosed) tree.refit();
    this.#treeIsPosed = true;
    return tree.search(point, squaredReach, visit);
  }

  /** Whether a triangle is stored as a flat one, whatever its pose makes of its normals. */
  isFacet(triangle: number): boolean {
    const { primitive, firstVertex, implied } = this.draws[this.drawOf[triangle]];
    if (implied) return implied === "flat";
    const stored = (corner: number, k: number): number | undefined =>
      primitive.attributes.normal?.array[(this.corners[triangle * 3 + corner] - firstVertex) * 3 + k];
    return [0, 1, 2].every((k) => stored(0, k) === stored(1, k) && stored(0, k) === stored(2, k));
  }

  tangentsOf(draw: Draw): Tangents {
    return remembered(this.#tangents, draw, () => new Tangents(draw, this.rest, this.corners));
  }

  /** The UV set that a texture reads, before its transform. */
  uvsOf({ primitive }: Draw, texture?: Texture): ArrayLike<number> | undefined {
    const attribute = primitive.attributes[`uv${texture?.uvSet ?? 0}`];
    return attribute && remembered(this.#decodedUvs, attribute, () => valuesOf(attribute));
  }

  /** Those of one of a draw's textures, after its transform at rest. Without that set, all are 0. */
  restingUvsOf(draw: Draw, texture: Texture): Float64Array {
    return remembered(remembered(this.#restingUvs, draw.primitive, () => new Map()), texture, () => {
      const uvs = new Float64Array(vertexCount(draw.primitive) * 2);
      transformUvs(this.uvsOf(draw, texture) ?? [], texture.transform ?? NO_TRANSFORM, uvs, 0);
      return uvs;
    });
  }

  /** A texture's transform in the present pose. */
  transformOf(texture?: Texture): TextureTransform {
    return (texture && this.transforms.get(texture)) ?? texture?.transform ?? NO_TRANSFORM;
  }

  #placeAtRest(draw: Draw, primitive: Primitive): void {
    const { positions, normals, mirrored } = deform(primitive, draw.node, this.rest, { normals: true });
    this.positions.set(positions, draw.firstVertex * 3);
    for (let at = 0, to = draw.firstVertex * 3; normals && at < normals.length; at += 3, to += 3) {
      const usable = normals[at] !== 0 || normals[at + 1] !== 0 || normals[at + 2] !== 0;
      for (let k = 0; k < 3; k++) this.normals[to + k] = usable ? normals[at + k] : NaN;
    }
    const { min, max } = boxOf(positions);
    this.boxes.set(draw, [...min, ...max]);
    draw.mirrored = mirrored;
    draw.unit = Math.cbrt(Math.abs(determinant(this.rest.world.get(draw.node)!)));
  }

  #connect({ primitive: { indices, mode }, firstVertex, firstTriangle }: Draw): void {
    for (let at = 0, to = firstTriangle * 3, size = CORNERS[mode]; at < indices.length; at += size) {
      for (let k = 0; k < 3; k++) this.corners[to++] = firstVertex + indices[at + Math.min(k, size - 1)];
    }
  }

  #paint({ primitive, material: { baseColor, alphaMode, blending }, firstVertex }: Draw): void {
    const { color0 } = primitive.attributes;
    const opaque = alphaMode === "opaque" && !blending;
    const [tints, size] = color0 ? [valuesOf(color0), color0.size] : [[], 0];
    for (let vertex = 0, count = vertexCount(primitive); vertex < count; vertex++) {
      for (let k = 0; k < 4; k++) {
        this.colors[(firstVertex + vertex) * 4 + k] = k === 3 && opaque
          ? 1
          : baseColor[k] * (k < size ? tints[vertex * size + k] : 1);
      }
    }
  }

  #mapUvs(draw: Draw): void {
    const { primitive, texture, firstVertex } = draw, values = this.uvsOf(draw, texture);
    // A texture on a mesh without UVs shows its first texel everywhere.
    if (!values && texture) this.uvs.fill(0, firstVertex * 2, (firstVertex + vertexCount(primitive)) * 2);
    if (values) transformUvs(values, this.transformOf(texture), this.uvs, firstVertex * 2);
  }
}

/** Writes transformed UVs into `out` from `start`, which may be where they came from. */
export function transformUvs(
  values: ArrayLike<number>,
  { offset, rotation, scale }: TextureTransform,
  out: Float32Array | Float64Array,
  start: number,
): void {
  const cos = Math.cos(rotation), sin = Math.sin(rotation);
  for (let at = 0, to = start; at < values.length; at += 2, to += 2) {
    const u = values[at] * scale[0], v = values[at + 1] * scale[1];
    out[to] = offset[0] + u * cos + v * sin;
    out[to + 1] = offset[1] + v * cos - u * sin;
  }
}

/** The smooth primitives of a mesh, with normals. Shading runs across all that share their vertices. */
function smoothedIn({ primitives }: Mesh): Map<Primitive, Primitive> {
  const smoothed = new Map<Primitive, Primitive>();
  const smooth = primitives.filter((primitive) => impliedShadingOf(primitive) === "smooth");
  for (const [position, pool] of Map.groupBy(smooth, ({ attributes }) => attributes.position)) {
    const triangles = new Uint32Array(pool.reduce((sum, { indices }) => sum + indices.length, 0));
    let filled = 0;
    for (const { indices } of pool) triangles.set(indices, (filled += indices.length) - indices.length);
    const normal = { array: smoothNormals(valuesOf(position), triangles), size: 3 };
    for (const primitive of pool) {
      smoothed.set(primitive, { ...primitive, attributes: { ...primitive.attributes, normal } });
    }
  }
  return smoothed;
}
