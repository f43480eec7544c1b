import { allocateIndices, createPrimitive, type Primitive } from "../../../../../core/mod.ts";
import { allocateSkins, NONE } from "../../file/document.ts";
import { some } from "../../shared/messages.ts";
import { type Building, colorAttribute, withSkin } from "../building.ts";
import { type Part, tessellate } from "./tessellate.ts";

/** For each shape, its surfaces as triangles and its curves as lines. */
export async function shapePrimitives(building: Building): Promise<Primitive[][]> {
  const { document: { shapes }, context } = building;
  const { parts, omissions } = await tessellate(building);
  for (const [what, [...indices]] of omissions) {
    const which = some(indices.map((index) => shapes[index]), "shape");
    context.warn("lost-shape", `drew ${which} without ${what}`);
  }
  return shapes.map(({ bone }, at) => parts[at].map((part) => primitiveOf(part, bone, building)));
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
  const tints = building.colored.has(material) ? undefined : colorAttribute(colors);
  if (tints) primitive.attributes.color0 = tints;
  if (building.materials.has(material)) primitive.material = building.materials.get(material);
  if (bone === NONE) return primitive;
  const rigid = allocateSkins(1);
  [rigid.bones[0], rigid.weights[0]] = [bone, 1];
  return withSkin(primitive, new Int32Array(colors.length), rigid, building.skin);
}
