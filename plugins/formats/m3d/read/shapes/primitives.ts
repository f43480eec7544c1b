import { countedNames } from "../../../../../core/internal.ts";
import { allocateIndices, createPrimitive, type Primitive } from "../../../../../core/mod.ts";
import { allocateSkins, NONE } from "../../file/document.ts";
import { type Building, colorAttribute, wear, withSkin } from "../building.ts";
import type { Surface } from "../normals.ts";
import type { Part } from "./patch.ts";
import { tessellate } from "./tessellate.ts";

/** For each shape, its surfaces as triangles and its curves as lines. */
export async function shapePrimitives(building: Building, faces: Surface[]): Promise<Primitive[][]> {
  const { document: { shapes }, context } = building;
  const { parts, omissions } = await tessellate(building, faces);
  for (const [what, [...indices]] of omissions) {
    const which = countedNames(indices.map((index) => shapes[index]), "shape");
    context.warn("lost-shape", `drew ${which} without ${what}`);
  }
  return shapes.map(({ bone }, at) =>
    parts[at].map((part) => {
      const primitive = primitiveOf(part, bone, building);
      context.locate?.(primitive, building.document.placeOf("shape", at));
      return primitive;
    })
  );
}

function primitiveOf({ material, patch }: Part, bone: number, building: Building): Primitive {
  const { mode, normals, colors } = patch;
  const positions = new Float32Array(patch.positions.length);
  for (let at = 0; at < positions.length; at++) positions[at] = patch.positions[at] * building.document.scale;
  const indices = allocateIndices(patch.indices.length, colors.length);
  indices.set(patch.indices);
  const primitive = createPrimitive({ mode, indices, attributes: { position: { array: positions, size: 3 } } });
  if (mode === "triangles") {
    primitive.attributes.normal = { array: normals, size: 3 };
    primitive.attributes.uv0 = { array: patch.uvs.map((value, at) => at % 2 ? 1 - value : value), size: 2 };
  }
  const tints = building.colored.has(material) ? undefined : colorAttribute(colors, building.document.srgb);
  if (tints) primitive.attributes.color0 = tints;
  wear(primitive, material, building);
  if (bone === NONE) return primitive;
  const rigid = allocateSkins(1);
  [rigid.bones[0], rigid.weights[0]] = [bone, 1];
  return withSkin(primitive, new Int32Array(colors.length), rigid, building.skin);
}
