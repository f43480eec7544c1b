import { boxOf } from "../geometry/box.ts";
import { smoothNormals } from "../geometry/smooth_normals.ts";
import { determinant } from "../math/matrix.ts";
import { remembered } from "../remembered.ts";
import { CORNERS, valuesOf, vertexCount } from "../scene/attribute.ts";
import { deform } from "../scene/deform.ts";
import type { Attribute, Clip, Mesh, Primitive, Scene, Texture, TextureTransform } from "../scene/model.ts";
import { type Pose, poseOf } from "../scene/pose.ts";
import { PART_TOLERANCES } from "./checks.ts";
import { carrierOf, type Draw, impliedShadingOf, isMoved, triangleCount } from "./draws.ts";
import { type Motion, NO_TRANSFORM, textureTransformsAt } from "./motion.ts";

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
  readonly #scene: Scene;
  readonly #rest: Pose;
  /** Each draw's two corners at rest. */
  readonly #boxes = new Map<Draw, number[]>();
  readonly #decodedUvs = new Map<Attribute, ArrayLike<number>>();
  #clip?: Clip;
  #moving: Draw[] = [];
  #transforms = new Map<Texture, TextureTransform>();

  constructor(scene: Scene, draws: readonly Draw[]) {
    [this.#scene, this.draws, this.#rest] = [scene, draws, poseOf(scene)];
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
      const { min, max } = boxOf(this.#place(draw, this.#rest, shaded?.get(primitive)));
      this.#boxes.set(draw, [...min, ...max]);
      draw.unit = Math.cbrt(Math.abs(determinant(this.#rest.world.get(node)!)));
    });
  }

  /** Goes back to rest, and readies the draws that `clip` moves. */
  play(clip: Clip | undefined, motion: Motion): void {
    this.#transforms.clear();
    for (const draw of this.#moving) {
      this.#place(draw, this.#rest);
      draw.motionScale = draw.blur = 0;
    }
    this.#clip = clip;
    this.#moving = this.draws.filter((draw) => draw.moves = isMoved(draw, motion));
    const carried = this.#moving.filter((draw) => draw.triangles > 0 && carrierOf(draw, motion));
    for (const [carrier, load] of Map.groupBy(carried, (draw) => carrierOf(draw, motion)!)) {
      const [loadSize, growth] = [this.#sizeOf(load), motion.growth.get(carrier) ?? 1];
      for (const mesh of Map.groupBy(load, ({ node }) => node).values()) {
        const scale = Math.max(loadSize, PART_TOLERANCES * this.#sizeOf(mesh)) * growth || Infinity;
        for (const draw of mesh) draw.motionScale = scale;
      }
    }
  }

  /** Moves to `time` seconds into the clip. Returns the furthest that a vertex moves in the next `span` seconds. */
  pose(time: number, span: number = 0): number {
    if (this.#moving.length === 0) return 0;
    const pose = poseOf(this.#scene, this.#clip, time);
    const laterPose = span ? poseOf(this.#scene, this.#clip, time + span) : undefined;
    this.#transforms = textureTransformsAt(this.#clip, time);
    let most = 0;
    for (const draw of this.#moving) {
      const now = this.#place(draw, pose);
      if (laterPose) draw.blur = furthestApart(now, deform(draw.primitive, draw.node, laterPose).positions);
      most = Math.max(most, draw.blur);
    }
    return most;
  }

  /** Whether a triangle is stored as a flat one, whatever its pose makes of its normals. */
  isFacet(triangle: number): boolean {
    const { primitive, firstVertex, implied } = this.draws[this.drawOf[triangle]];
    if (implied) return implied === "flat";
    const stored = (corner: number, k: number): number | undefined =>
      primitive.attributes.normal?.array[(this.corners[triangle * 3 + corner] - firstVertex) * 3 + k];
    return [0, 1, 2].every((k) => stored(0, k) === stored(1, k) && stored(0, k) === stored(2, k));
  }

  /** The UV set that a texture reads, before its transform. */
  uvsOf({ primitive }: Draw, texture?: Texture): ArrayLike<number> | undefined {
    const attribute = primitive.attributes[`uv${texture?.uvSet ?? 0}`];
    return attribute && remembered(this.#decodedUvs, attribute, () => valuesOf(attribute));
  }

  /** A texture's transform in the present pose. */
  transformOf(texture?: Texture): TextureTransform {
    return (texture && this.#transforms.get(texture)) ?? texture?.transform ?? NO_TRANSFORM;
  }

  #sizeOf(draws: readonly Draw[]): number {
    const { min, max } = boxOf(draws.flatMap((draw) => this.#boxes.get(draw)!));
    return Math.hypot(...max.map((high, k) => high - min[k]));
  }

  #place(draw: Draw, pose: Pose, primitive: Primitive = draw.primitive): Float64Array {
    const { positions, normals, mirrored } = deform(primitive, draw.node, pose, { normals: true });
    this.positions.set(positions, draw.firstVertex * 3);
    for (let at = 0, to = draw.firstVertex * 3; normals && at < normals.length; at += 3, to += 3) {
      const usable = normals[at] !== 0 || normals[at + 1] !== 0 || normals[at + 2] !== 0;
      for (let k = 0; k < 3; k++) this.normals[to + k] = usable ? normals[at + k] : NaN;
    }
    draw.mirrored = mirrored;
    this.#mapUvs(draw);
    return positions;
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

function furthestApart(a: Float64Array, b: Float64Array): number {
  let most = 0;
  for (let at = 0; at < a.length; at += 3) {
    most = Math.max(most, (b[at] - a[at]) ** 2 + (b[at + 1] - a[at + 1]) ** 2 + (b[at + 2] - a[at + 2]) ** 2);
  }
  return Math.sqrt(most);
}
