import { CORNERS, valuesOf, vertexCount } from "../scene/attribute.ts";
import { deform } from "../scene/deform.ts";
import type { Clip, Material, Node, Primitive, Scene, Texture, TextureTransform } from "../scene/model.ts";
import { poseOf } from "../scene/pose.ts";
import { sampleTrack } from "../scene/sample.ts";
import { descendantsOf, texturesOf } from "../scene/walk.ts";

/** One primitive as one node draws it. */
export interface Part {
  node: Node;
  primitive: Primitive;
  firstVertex: number;
  /** The texture whose coordinates are compared. */
  texture?: Texture;
  mirrored: boolean;
}

const NO_TRANSFORM: TextureTransform = { offset: [0, 0], rotation: 0, scale: [1, 1] };
const UV_FIELDS = { uvOffset: "offset", uvRotation: "rotation", uvScale: "scale" } as const;

/**
 * All that a scene draws, as one list of triangles in the scene's space. Lines and points are triangles with repeated
 * corners. A normal or UV that is absent is NaN, which no comparison takes for a difference.
 */
export class Surface {
  readonly parts: Part[] = [];
  readonly corners: Uint32Array;
  readonly partOf: Uint32Array;
  readonly positions: Float64Array;
  readonly normals: Float32Array;
  readonly uvs: Float32Array;
  /** Base colour times vertex colour, with opacity. */
  readonly colors: Float32Array;
  readonly #scene: Scene;

  constructor(scene: Scene) {
    this.#scene = scene;
    let vertices = 0;
    let triangles = 0;
    for (const node of descendantsOf(scene.roots)) {
      for (const primitive of node.visible ? node.mesh?.primitives ?? [] : []) {
        this.parts.push({
          node,
          primitive,
          firstVertex: vertices,
          texture: mainTexture(primitive.material),
          mirrored: false,
        });
        vertices += vertexCount(primitive);
        triangles += primitive.indices.length / CORNERS[primitive.mode];
      }
    }
    this.corners = new Uint32Array(triangles * 3);
    this.partOf = new Uint32Array(triangles);
    this.positions = new Float64Array(vertices * 3);
    this.normals = new Float32Array(vertices * 3).fill(NaN);
    this.uvs = new Float32Array(vertices * 2).fill(NaN);
    this.colors = new Float32Array(vertices * 4);
    let triangle = 0;
    this.parts.forEach((part, number) => {
      const { indices, mode } = part.primitive;
      for (let at = 0, size = CORNERS[mode]; at < indices.length; at += size) {
        for (let k = 0; k < 3; k++) {
          this.corners[triangle * 3 + k] = part.firstVertex + indices[at + Math.min(k, size - 1)];
        }
        this.partOf[triangle++] = number;
      }
      this.#paint(part);
    });
  }

  /** Moves the surface to rest, or to `time` seconds into `clip`. */
  pose(clip?: Clip, time: number = 0): void {
    const pose = poseOf(this.#scene, clip, time);
    const transforms = textureTransformsAt(clip, time);
    for (const part of this.parts) {
      const { positions, normals, mirrored } = deform(part.primitive, part.node, pose, { normals: true });
      this.positions.set(positions, part.firstVertex * 3);
      for (let at = 0, to = part.firstVertex * 3; normals && at < normals.length; at += 3, to += 3) {
        const usable = normals[at] !== 0 || normals[at + 1] !== 0 || normals[at + 2] !== 0;
        for (let k = 0; k < 3; k++) this.normals[to + k] = usable ? normals[at + k] : NaN;
      }
      part.mirrored = mirrored;
      this.#mapUvs(part, (part.texture && transforms.get(part.texture)) ?? part.texture?.transform ?? NO_TRANSFORM);
    }
  }

  /** Poses like `pose`, and returns the furthest that a vertex moves in the next `span` seconds. */
  poseInMotion(clip: Clip | undefined, time: number, span: number): number {
    this.pose(clip, time + span);
    const later = this.positions.slice();
    this.pose(clip, time);
    let most = 0;
    for (let at = 0, now = this.positions; at < now.length; at += 3) {
      most = Math.max(
        most,
        (later[at] - now[at]) ** 2 + (later[at + 1] - now[at + 1]) ** 2 + (later[at + 2] - now[at + 2]) ** 2,
      );
    }
    return Math.sqrt(most);
  }

  #paint({ primitive, firstVertex }: Part): void {
    const { material, attributes: { color0 } } = primitive;
    const base = material?.baseColor ?? [1, 1, 1, 1];
    const opaque = (material?.alphaMode ?? "opaque") === "opaque";
    const [tints, size] = color0 ? [valuesOf(color0), color0.size] : [[], 0];
    for (let vertex = 0, count = vertexCount(primitive); vertex < count; vertex++) {
      for (let k = 0; k < 4; k++) {
        this.colors[(firstVertex + vertex) * 4 + k] = k === 3 && opaque
          ? 1
          : base[k] * (k < size ? tints[vertex * size + k] : 1);
      }
    }
  }

  #mapUvs({ primitive, texture, firstVertex }: Part, { offset, rotation, scale }: TextureTransform): void {
    const attribute = primitive.attributes[`uv${texture?.uvSet ?? 0}`];
    // A texture on a mesh without UVs shows its first texel everywhere.
    if (!attribute && texture) this.uvs.fill(0, firstVertex * 2, (firstVertex + vertexCount(primitive)) * 2);
    if (!attribute) return;
    const values = valuesOf(attribute);
    const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
    for (let at = 0, to = firstVertex * 2; at < values.length; at += 2, to += 2) {
      const u = values[at] * scale[0], v = values[at + 1] * scale[1];
      this.uvs[to] = offset[0] + u * cos + v * sin;
      this.uvs[to + 1] = offset[1] + v * cos - u * sin;
    }
  }
}

function mainTexture(material?: Material): Texture | undefined {
  return material && (material.textures.baseColor ?? texturesOf(material).sort(([a], [b]) => a < b ? -1 : 1)[0]?.[1]);
}

function textureTransformsAt(clip: Clip | undefined, time: number): Map<Texture, TextureTransform> {
  const transforms = new Map<Texture, TextureTransform>();
  for (const track of clip?.tracks ?? []) {
    if (track.property !== "uvOffset" && track.property !== "uvRotation" && track.property !== "uvScale") continue;
    const value = sampleTrack(track, time);
    const before = transforms.get(track.target) ?? track.target.transform ?? NO_TRANSFORM;
    transforms.set(track.target, { ...before, [UV_FIELDS[track.property]]: value.length === 1 ? value[0] : value });
  }
  return transforms;
}
