import { countedNames, spend } from "../../../../core/internal.ts";
import { triangulatePolygons } from "../../../../core/geometry/mod.ts";
import { allocateIndices, createPrimitive, type Material } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import { type CornerColumn, type FaceGroup, type Floats, NONE, WHITE } from "../file/document.ts";
import { PARAMETER } from "../native.ts";
import { RowTable } from "../file/row_table.ts";
import { type Building, colorAttribute, pointsOf, wear, withSkin } from "./building.ts";
import { addNormals, type Surface } from "./normals.ts";

/** For each vertex of a primitive, its index in each column that the faces have. */
type Sources = Pick<FaceGroup, CornerColumn>;

/** One primitive for each group of faces. */
export async function faceSurfaces(building: Building): Promise<Surface[]> {
  const { document, context, materials, colored } = building;
  const { colors, skins } = document.vertices;
  const firstVertices = new Int32Array(colors.length);
  const surfaces: Surface[] = [];
  const overridden = new Set<Material>();
  for (const group of document.faces) {
    const { sources, corners } = reindex(group, firstVertices, building);
    const entries = sources.positions;
    const positions = pointsOf(document, entries);
    const { sizes, material } = group;
    let primitive = createPrimitive({
      mode: sizes[0] === 1 ? "points" : sizes[0] === 2 ? "lines" : "triangles",
      indices: corners,
      shading: "smooth",
      attributes: { position: { array: positions, size: 3 } },
    });
    if (corners.length > 3 * sizes.length) {
      spendBytes(context.limits, 12 * corners.length, group.place);
      primitive.polygons = await triangulatePolygons(positions, sizes, corners);
      primitive.indices = primitive.polygons.triangles;
    }
    if (sources.uvs) primitive.attributes.uv0 = { array: uvsOf(document.uvs, sources.uvs), size: 2 };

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
    if (group.parameter || sources.maxima) {
      const maxima = sources.maxima && pointsOf(document, sources.maxima.map((to, at) => to < 0 ? entries[at] : to));
      PARAMETER.set(primitive, { name: group.parameter, positions, maxima });
    }
    surfaces.push({ primitive, entries, normalEntries: sources.normals });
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

/**
 * Makes one vertex of each distinct corner. Most positions have a single UV and normal, so each one's first vertex is
 * found through `firstVertices` (plus one; all zero before and after), and only the others are hashed.
 */
function reindex(
  { positions, uvs, normals, maxima }: FaceGroup,
  firstVertices: Int32Array,
  { context: { limits } }: Building,
): { sources: Sources; corners: Uint16Array | Uint32Array } {
  const vertices = new Uint32Array(positions.length);
  const firstCorners = new Int32Array(positions.length);
  const others = new RowTable(4), { row } = others;
  let otherVertices = new Int32Array(16);
  let count = 0;
  for (let corner = 0; corner < positions.length; corner++) {
    const position = positions[corner];
    let vertex = firstVertices[position] - 1;
    if (vertex < 0) firstVertices[position] = (vertex = count) + 1;
    else {
      const first = firstCorners[vertex];
      if (
        (uvs && uvs[first] !== uvs[corner]) || (normals && normals[first] !== normals[corner]) ||
        (maxima && maxima[first] !== maxima[corner])
      ) {
        row[0] = position;
        if (uvs) row[1] = uvs[corner];
        if (normals) row[2] = normals[corner];
        if (maxima) row[3] = maxima[corner];
        const known = others.count, other = others.add();
        if (other === otherVertices.length) {
          const grown = new Int32Array(other * 2);
          grown.set(otherVertices);
          otherVertices = grown;
        }
        vertex = other < known ? otherVertices[other] : otherVertices[other] = count;
      }
    }
    if (vertex === count) firstCorners[count++] = corner;
    vertices[corner] = vertex;
  }
  spend(limits, "vertices", count, "vertices");
  const pick = (column: Int32Array): Int32Array => gather(column, firstCorners, new Int32Array(count));
  const sources = {
    positions: pick(positions),
    uvs: uvs && pick(uvs),
    normals: normals && pick(normals),
    maxima: maxima && pick(maxima),
  };
  for (let vertex = 0; vertex < count; vertex++) firstVertices[sources.positions[vertex]] = 0;
  if (count > 0xffff) return { sources, corners: vertices };
  const corners = allocateIndices(vertices.length, count);
  corners.set(vertices);
  return { sources, corners };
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
