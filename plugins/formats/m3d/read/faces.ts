import { triangulatePolygons } from "../../../../core/geometry/topology.ts";
import { countedNames, spend } from "../../../../core/internal.ts";
import { createPrimitive, type Material } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import { type Floats, NONE, WHITE } from "../file/document.ts";
import { PARAMETER } from "../native.ts";
import { type Building, colorAttribute, pointsOf, wear, withSkin } from "./building.ts";
import { addNormals, type Surface } from "./normals.ts";

/** One primitive for each group of faces. */
export async function faceSurfaces(building: Building): Promise<Surface[]> {
  const { document, context, materials, colored } = building;
  const { colors, skins } = document.vertices;
  const surfaces: Surface[] = [];
  const overridden = new Set<Material>();
  for (const group of document.faces) {
    const { sizes, corners, material, positions: entries } = group;
    spend(context.limits, "vertices", entries.length, "vertices");
    const positions = pointsOf(document, entries);
    let primitive = createPrimitive({
      mode: sizes[0] === 1 ? "points" : sizes[0] === 2 ? "lines" : "triangles",
      indices: corners,
      shading: "smooth",
      attributes: { position: { array: positions, size: 3 } },
    });
    if (corners.length > 3 * sizes.length) {
      spendBytes(context.limits, 12 * corners.length, group.place);
      primitive.polygons = await triangulatePolygons(positions, sizes, corners, context.limits);
      primitive.indices = primitive.polygons.triangles;
    }
    if (group.uvs) primitive.attributes.uv0 = { array: uvsOf(document.uvs, group.uvs), size: 2 };

    const ownColors = gather(colors, entries, new Uint32Array(entries.length));
    const tints = colorAttribute(ownColors, document.srgb);
    if (tints && !colored.has(material)) primitive.attributes.color0 = tints;
    // One colour throughout only repeats the material's.
    else if (tints && ownColors.some((color) => color !== WHITE && color !== ownColors[0])) {
      overridden.add(materials.get(material)!);
    }

    if (building.skin) {
      const skinIds = gather(skins, entries, new Int32Array(entries.length));
      primitive = withSkin(primitive, skinIds, document.skins, building.skin);
    }
    wear(primitive, material, building);
    if (group.place) context.locate?.(primitive, group.place);
    if (group.parameter || group.maxima) {
      const maxima = group.maxima && pointsOf(document, group.maxima.map((to, at) => to < 0 ? entries[at] : to));
      PARAMETER.set(primitive, { name: group.parameter, positions, maxima });
    }
    surfaces.push({ primitive, entries, normalEntries: group.normals });
  }
  addNormals(surfaces, document, context);

  if (overridden.size) {
    const names = countedNames(overridden, "material");
    context.warn(
      "lost-color",
      `dropped the vertex colours under ${names}, whose own colour or texture shows in their place`,
    );
  }
  return surfaces;
}

function gather<Values extends Int32Array | Uint32Array>(values: Values, picks: Int32Array, out: Values): Values {
  for (let at = 0; at < out.length; at++) out[at] = values[picks[at]];
  return out;
}

function uvsOf(table: Floats, entries: Int32Array): Float32Array {
  const uvs = new Float32Array(entries.length * 2);
  for (let vertex = 0; vertex < entries.length; vertex++) {
    if (entries[vertex] <= NONE) continue;
    uvs[vertex * 2] = table[entries[vertex] * 2];
    uvs[vertex * 2 + 1] = 1 - table[entries[vertex] * 2 + 1];
  }
  return uvs;
}
