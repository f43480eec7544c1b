import { tidyInfluences } from "../../../../core/geometry/influences.ts";
import { countedNames } from "../../../../core/internal.ts";
import {
  CORNERS,
  type IndexArray,
  type Material,
  type Mesh,
  type Primitive,
  remembered,
  valuesOf,
  type Vec4,
  vertexCount,
} from "../../../../core/mod.ts";
import { type FaceGroup, type Floats, MAX_SIDES } from "../file/document.ts";
import { LIBRARY_MATERIAL, PARAMETER } from "../native.ts";
import { packColor } from "../shared/colors.ts";
import type { Lowering } from "./lowering.ts";
import type { Pool } from "./pool.ts";

/** A primitive with what is settled about its look. */
export interface Draw {
  primitive: Primitive;
  /** None when vertex colours have to show. */
  material?: Material;
  /** What those are multiplied by. */
  tint?: Vec4;
}

/** Chooses what is drawn, and in the order that blending needs: one run for each material, the most opaque first. */
export function planDraws(primitives: Primitive[], meshes: Mesh[], { context, materials }: Lowering): Draw[] {
  const meshesWith = (some: Set<Primitive>): string =>
    countedNames(meshes.filter((mesh) => mesh.primitives.some((primitive) => some.has(primitive))), "mesh", "meshes");
  const held = primitives.filter(({ mode }) => mode === "triangles" || context.options.polygons);
  if (held.length < primitives.length) {
    const lost = meshesWith(new Set(primitives).difference(new Set(held)));
    context.warn(
      "lost-primitive",
      `dropped the points and lines of ${lost}, which raylib cannot load; m3d:polygons keeps them`,
    );
  }
  const replaced = new Set<Material>(), hiding = new Set<Material>();
  const stale = new Set<Primitive>();
  const draws = held.map((primitive): Draw => {
    const { material, attributes: { color0, position } } = primitive;
    if ((PARAMETER.get(primitive)?.positions ?? position.array) !== position.array) {
      PARAMETER.set(primitive, undefined);
      stale.add(primitive);
    }
    if (!material || !color0 || valuesOf(color0).every((value) => value === 1)) return { primitive, material };
    // A material hides vertex colours, so one that is little more than a colour gives way to them.
    const plain = material.alphaMode === "opaque" && !Object.values(material.textures).some(Boolean) &&
      material.emissive.every((value) => value === 0) && !material.transmission;
    (plain ? replaced : hiding).add(material);
    return plain ? { primitive, tint: material.baseColor } : { primitive, material };
  });
  if (replaced.size) {
    context.warn(
      "lost-material",
      `m3d shows vertex colours only without a material; baked ${
        countedNames(replaced, "material")
      } into them, so those faces are matte`,
    );
  }
  if (hiding.size) {
    context.warn(
      "lost-color",
      `m3d shows no vertex colours under ${countedNames(hiding, "material")}, so those faces lose their tint`,
    );
  }
  if (stale.size) {
    context.warn(
      "lost-native",
      `dropped the parameters of ${meshesWith(stale)}, whose vertices changed, so nothing stretches`,
    );
  }

  const numbers = new Map(Array.from(materials.keys(), (material, at) => [material as Material | undefined, at]));
  const clearness = ({ material }: Draw): number =>
    !material ? -1 : material.alphaMode === "opaque" ? 0 : 2 - material.baseColor[3];
  const numberOf = ({ material }: Draw): number => numbers.get(material) ?? -1;
  return draws.sort((a, b) => clearness(a) - clearness(b) || numberOf(a) - numberOf(b));
}

export function faceGroups(draws: Draw[], pool: Pool, lowering: Lowering): FaceGroup[] {
  const { context, names, materials } = lowering;
  const defined = new Set(materials.values());
  const once = memoizer();
  return draws.map((draw) => {
    const { primitive, material, tint } = draw;
    const { position, normal, uv0, color0, joints, weights } = primitive.attributes;
    const { sizes, corners } = facesOf(primitive, context.options.polygons);
    const libraryName = names.identifier(LIBRARY_MATERIAL.get(primitive) ?? "");
    const parameter = PARAMETER.get(primitive);
    const pointsAt = (points: Floats): Int32Array =>
      pool.points(points, colorsOf(draw, lowering.srgb), skinIdsOf(primitive, pool, lowering));
    const entries = once([position, color0, tint, joints, weights], () => pointsAt(valuesOf(position)));
    const group: FaceGroup = {
      mesh: "",
      material: material ? materials.get(material)! : defined.has(libraryName) ? "" : libraryName,
      parameter: names.identifier(parameter?.name ?? ""),
      sizes,
      corners,
      positions: entries,
    };
    if (uv0) group.uvs = once([uv0], () => pool.uvs(valuesOf(uv0), true));
    if (normal) group.normals = once([normal], () => pool.directions(valuesOf(normal)));
    if (parameter?.maxima) group.maxima = pointsAt(parameter.maxima);
    return group;
  });
}

/** Works something out once for each list of objects, since primitives may share their attributes. */
function memoizer(): <Result>(keys: unknown[], make: () => Result) => Result {
  const numbers = new Map<unknown, number>(), results = new Map<string, unknown>();
  return <Result>(keys: unknown[], make: () => Result): Result => {
    const key = keys.map((key) => remembered(numbers, key, () => numbers.size)).join();
    return remembered(results, key, make) as Result;
  };
}

function facesOf(
  { mode, indices, polygons }: Primitive,
  keepPolygons: boolean,
): { sizes: Uint8Array; corners: IndexArray } {
  if (!keepPolygons || polygons?.triangles !== indices) {
    return { sizes: new Uint8Array(indices.length / CORNERS[mode]).fill(CORNERS[mode]), corners: indices };
  }
  const sizes = new Uint8Array(indices.length / 3), corners = new Uint32Array(indices.length);
  let faces = 0, length = 0, corner = 0, index = 0;
  for (const sides of polygons.sizes) {
    const whole = polygons.corners.subarray(corner, corner += sides);
    const cut = indices.subarray(index, index += 3 * (sides - 2));
    const fits = sides <= MAX_SIDES;
    sizes.fill(fits ? sides : 3, faces, faces += fits ? 1 : sides - 2);
    corners.set(fits ? whole : cut, length);
    length += (fits ? whole : cut).length;
  }
  return { sizes: sizes.subarray(0, faces), corners: corners.subarray(0, length) };
}

function colorsOf({ primitive, tint }: Draw, srgb: boolean): Uint32Array | undefined {
  const { color0 } = primitive.attributes;
  if (!color0) return undefined;
  const values = valuesOf(color0), colors = new Uint32Array(vertexCount(primitive));
  const [red, green, blue] = tint ?? [1, 1, 1];
  for (let vertex = 0, at = 0; vertex < colors.length; vertex++, at += color0.size) {
    // An alpha of 0 would mean no colour at all.
    const alpha = color0.size === 4 && !tint ? Math.max(values[at + 3], 1 / 255) : 1;
    colors[vertex] = packColor(srgb, values[at] * red, values[at + 1] * green, values[at + 2] * blue, alpha);
  }
  return colors;
}

function skinIdsOf(primitive: Primitive, { skins }: Pool, { ascii, bones }: Lowering): Int32Array | undefined {
  if (!primitive.skin) return undefined;
  const { joints, weights } = (ascii ? primitive : tidyInfluences(primitive, { bits: 8 }).primitive).attributes;
  const shares = valuesOf(weights!), { array: slots, size } = joints!;
  const ids = new Int32Array(vertexCount(primitive));
  for (let vertex = 0; vertex < ids.length; vertex++) {
    for (let slot = 0, at = vertex * size; slot < size && shares[at] > 0; slot++, at++) {
      skins.bones[slot] = bones.get(primitive.skin.joints[slots[at]])!;
      skins.weights[slot] = shares[at];
    }
    ids[vertex] = skins.add();
  }
  return ids;
}
