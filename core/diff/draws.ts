import { checkLimit, type Limits } from "../limits.ts";
import { CORNERS, vertexCount } from "../scene/attribute.ts";
import { createMaterial } from "../scene/create.ts";
import type { Material, Node, Primitive, Scene, Texture } from "../scene/model.ts";
import { descendantsOf, texturesOf } from "../scene/walk.ts";
import type { CheckSet } from "./checks.ts";
import type { Motion } from "./motion.ts";

/** One primitive as one node draws it. The fields after `named` are for its surface and its player to set. */
export interface Draw {
  readonly node: Node;
  readonly primitive: Primitive;
  readonly material: Material;
  /** Whether that is the scene's default, which no author chose. */
  readonly isFallback: boolean;
  /** The texture whose coordinates are the surface's UVs. */
  readonly texture?: Texture;
  readonly firstVertex: number;
  readonly firstTriangle: number;
  readonly triangles: number;
  /** How its triangles are shaded for want of normals. */
  readonly implied?: "flat" | "smooth";
  /** The kinds of loss that a warning has named in it. */
  named: CheckSet;
  mirrored: boolean;
  /** The mean scale of its node at rest. */
  unit: number;
  /** Whether the present clip changes it. */
  moves: boolean;
  /** In the present clip it may stray by the tolerance of this length, which follows its mesh and all that moves along. */
  motionScale: number;
  /** How far it moves in the time that formats round away. */
  blur: number;
}

const MATTE = createMaterial();

/** What the visible nodes of a scene draw, or what its hidden ones would. */
export function drawsOf(scene: Scene, visible: boolean, limits: Limits): Draw[] {
  const draws: Draw[] = [];
  let [firstVertex, firstTriangle] = [0, 0];
  for (const node of descendantsOf(scene.roots)) {
    for (const primitive of node.visible === visible ? node.mesh?.primitives ?? [] : []) {
      const { mode, indices, material = scene.defaultMaterial ?? MATTE } = primitive;
      const triangles = indices.length / CORNERS[mode];
      draws.push({
        node,
        primitive,
        material,
        isFallback: !primitive.material,
        texture: mainTexture(material),
        firstVertex,
        firstTriangle,
        triangles,
        implied: impliedShadingOf(primitive),
        named: 0,
        mirrored: false,
        unit: 1,
        moves: false,
        motionScale: 0,
        blur: 0,
      });
      firstVertex += vertexCount(primitive);
      firstTriangle += triangles;
      checkLimit(limits, "vertices", firstVertex, "vertices to compare, counting every instance");
      // A draw takes the memory of a few triangles, however few it has.
      checkLimit(
        limits,
        "triangles",
        firstTriangle + 8 * draws.length,
        "triangles to compare, counting every instance",
      );
    }
  }
  return draws;
}

export function impliedShadingOf({ mode, attributes, shading = "flat" }: Primitive): Draw["implied"] {
  return attributes.normal || mode !== "triangles" ? undefined : shading;
}

export const triangleCount = (draws: readonly Draw[]): number => draws.reduce((sum, draw) => sum + draw.triangles, 0);

export const meshNameOf = ({ node }: Draw): string => node.mesh!.name || node.name;

/** The topmost node that moves a draw's vertices, if any does. */
export function carrierOf({ node, primitive: { skin } }: Draw, { carriers, changing }: Motion): Node | undefined {
  const mover = skin?.joints.find((joint) => carriers.has(joint)) ?? node;
  return carriers.get(mover) ?? (changing.has(node) ? node : undefined);
}

/** Whether a clip moves a draw's vertices or its textures. */
export function isMoved(draw: Draw, motion: Motion): boolean {
  return carrierOf(draw, motion) !== undefined || hasMovingMaps(draw, motion);
}

export function hasMovingMaps({ material }: Draw, { changing }: Motion): boolean {
  return changing.size > 0 && texturesOf(material).some(([, texture]) => changing.has(texture));
}

function mainTexture(material: Material): Texture | undefined {
  return material.textures.baseColor ?? texturesOf(material).sort(([a], [b]) => a < b ? -1 : 1)[0]?.[1];
}
