// An accessor cannot state a factor or an addend. These take them off quantized streams so that a node, a bind matrix
// or a texture transform can apply them.
import {
  type Attribute,
  compose,
  float32Of,
  fullScale,
  type Mat4,
  type Material,
  multiply,
  type Primitive,
  primitivesOf,
  remembered,
  type Scene,
  type Texture,
  texturesOf,
  type Vec3,
} from "../../../../core/mod.ts";
import { variantMappings } from "../native.ts";
import { possibleMaterials } from "./primitives.ts";
import { decodingOf, hasGrid, isPacked, withoutGrid } from "./storage.ts";

/** Maps stored positions to the mesh's space. One scale for all axes leaves normals and winding as they are. */
export interface Grid {
  offset: Vec3;
  scale: number;
}

function shareGrid([first, ...others]: Attribute[]): boolean {
  return hasGrid(first) && isPacked(first) &&
    others.every((other) => isPacked(other) && decodingOf(other) === decodingOf(first));
}

/** The one grid that all these primitives' positions lie on, if there is one that a transform can undo. */
export function positionGridOf(primitives: Primitive[]): Grid | undefined {
  if (!shareGrid(primitives.map(({ attributes }) => attributes.position))) return undefined;
  const { scale: [x, y, z] = [1, 1, 1], offset = [0, 0, 0] } = primitives[0].attributes.position;
  if (!(x > 0 && x === y && x === z)) return undefined;
  const grid = { offset: offset as Vec3, scale: x };
  return overflows(primitives, grid) ? undefined : grid;
}

/** The transform from a grid's steps to the mesh's space. */
export const matrixOf = ({ offset, scale }: Grid): Mat4 =>
  compose({ translation: offset, scale: [scale, scale, scale] });

/** Whether float32 could not hold a morph delta or a bind matrix once it counts in steps. The primitives share a skin. */
function overflows(primitives: Primitive[], grid: Grid): boolean {
  const exceeds = (value: number): boolean => !Number.isFinite(Math.fround(value));
  const deltas = primitives.flatMap(({ targets }) => targets.flatMap(({ position }) => position ?? []));
  return deltas.some((delta) => float32Of(delta).some((value) => exceeds(value / grid.scale))) ||
    (primitives[0].skin?.inverseBinds ?? []).some((matrix) => multiply(matrix, matrixOf(grid)).some(exceeds));
}

/** Restates positions and their morph deltas in steps of the grid. */
export function moveOntoGrid(primitive: Primitive, grid: Grid, deltas: Map<Attribute, Map<number, Attribute>>): void {
  primitive.attributes = { ...primitive.attributes, position: withoutGrid(primitive.attributes.position) };
  primitive.targets = primitive.targets.map((target) => {
    const delta = target.position;
    if (!delta) return target;
    const position = remembered(
      remembered(deltas, delta, () => new Map()),
      grid.scale,
      () => deltaInSteps(delta, grid.scale),
    );
    return { ...target, position };
  });
}

function deltaInSteps(delta: Attribute, step: number): Attribute {
  const { array, scale = [1, 1, 1], offset = [] } = delta;
  const perUnit = (factor: number): number => factor / step / (delta.normalized && fullScale(array) || 1);
  const matches = (wanted: number): boolean => scale.every((factor) => Math.abs(perUnit(factor) / wanted - 1) < 1e-7);
  if (isPacked(delta) && offset.every((addend) => addend === 0)) {
    if (matches(1)) return { array, size: 3 };
    if (matches(1 / fullScale(array)!)) return { array, size: 3, normalized: true };
  }
  return { array: float32Of(delta).map((value) => value / step), size: 3 };
}

/**
 * Folds each UV grid into the transforms of the textures that use it, where all of a material's users share it.
 * Returns whether there was any.
 */
export function foldUvGrids(scene: Scene, pinned: ReadonlySet<object>): boolean {
  let folded = false;
  const users = new Map<Material, Primitive[]>();
  for (const primitive of primitivesOf(scene)) {
    for (const material of possibleMaterials(primitive)) remembered(users, material, () => []).push(primitive);
  }
  const animated = new Set<unknown>(scene.clips.flatMap(({ tracks }) => tracks.map(({ target }) => target)));
  for (const [material, primitives] of users) {
    // An extension may read the UVs, or set the transform, in its own way.
    if (pinned.has(material)) continue;
    const bySet = Map.groupBy(texturesOf(material).map(([, texture]) => texture), ({ uvSet }) => uvSet);
    for (const [set, textures] of bySet) {
      const name = `uv${set}` as const;
      const free = (primitive: Primitive): boolean =>
        !variantMappings.get(primitive) &&
        primitive.targets.every((target) => !target[name]);
      if (!primitives.every(free) || textures.some((texture) => animated.has(texture))) continue;
      const streams = primitives.map(({ attributes }) => attributes[name]!);
      if (!streams.every(Boolean) || !shareGrid(streams)) continue;
      for (const texture of textures) foldIntoTransform(texture, streams[0]);
      primitives.forEach((primitive, at) => {
        primitive.attributes = { ...primitive.attributes, [name]: withoutGrid(streams[at]) };
      });
      folded = true;
    }
  }
  return folded;
}

function foldIntoTransform(texture: Texture, { scale: step = [1, 1], offset: origin = [0, 0] }: Attribute): void {
  const { offset = [0, 0], rotation = 0, scale = [1, 1] } = texture.transform ?? {};
  const [u, v] = [origin[0] * scale[0], origin[1] * scale[1]];
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  texture.transform = {
    offset: [offset[0] + u * cos + v * sin, offset[1] + v * cos - u * sin],
    rotation,
    scale: [scale[0] * step[0], scale[1] * step[1]],
  };
}
