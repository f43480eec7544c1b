import {
  type Attributes,
  createMesh,
  createNode,
  createPrimitive,
  createScene,
  type Material,
  MeshkilnError,
  type Primitive,
  type PrimitiveMode,
  quote,
  type ReadContext,
  type Scene,
  srgbToLinear,
} from "@meshkiln/meshkiln/plugin";
import { triangulatePolygons } from "@meshkiln/meshkiln/plugin/geometry";
import { readMtl } from "./mtl.ts";
import { numbersOf, refuse, type Statement, statementsOf } from "./statements.ts";

/** The file's lists, which all its objects count in. */
interface Pools {
  positions: number[];
  colors: number[];
  uvs: number[];
  normals: number[];
}

/** The elements of one object that have one mode, one material and the same streams. */
interface Batch {
  mode: PrimitiveMode;
  material: string;
  /** For each vertex, its numbers in the pools of positions, UVs and normals; -1 for none. */
  sources: number[];
  vertices: Map<string, number>;
  corners: number[];
  sizes: number[];
}

const MODES = new Map<string, PrimitiveMode>([["p", "points"], ["l", "lines"], ["f", "triangles"]]);

export async function readObj(bytes: Uint8Array, context: ReadContext): Promise<Scene> {
  const pools: Pools = { positions: [], colors: [], uvs: [], normals: [] };
  const objects = [{ name: "", batches: new Map<string, Batch>() }];
  const materials: Material[] = [];
  let material = "";
  for (const statement of statementsOf(bytes, context)) {
    const { keyword, rest } = statement;
    if (keyword === "v") {
      const numbers = numbersOf(statement, 3);
      pools.positions.push(...numbers.slice(0, 3));
      pools.colors.push(...numbers.length >= 6 ? numbers.slice(3, 6).map(srgbToLinear) : [1, 1, 1]);
    } else if (keyword === "vt") {
      const [u, v = 0] = numbersOf(statement, 1);
      pools.uvs.push(u, 1 - v);
    } else if (keyword === "vn") pools.normals.push(...numbersOf(statement, 3).slice(0, 3));
    else if (keyword === "o" || keyword === "g") objects.push({ name: rest, batches: new Map() });
    else if (keyword === "usemtl") material = rest;
    else if (keyword === "mtllib") materials.push(...await libraryOf(rest, context));
    else if (MODES.has(keyword)) addElement(statement, material, pools, objects[objects.length - 1].batches);
    else if (keyword === "curv" || keyword === "surf") {
      context.warn("lost-primitive", "free-form curves and surfaces are not read");
    }
  }
  if (pools.positions.length === 0) throw new MeshkilnError("malformed", "it has no vertex, so it is not an OBJ model");
  const roots = objects.filter(({ batches }) => batches.size).map(async ({ name, batches }) => {
    const primitives = await Promise.all(Array.from(batches.values(), (batch) => primitiveOf(batch, pools, materials)));
    return createNode({ name, mesh: createMesh({ name, primitives }) });
  });
  return createScene({ roots: await Promise.all(roots), materials });
}

async function libraryOf(name: string, context: ReadContext): Promise<Material[]> {
  try {
    return await readMtl(await context.readBeside(name), context);
  } catch (error) {
    if (!(error instanceof MeshkilnError) || error.code !== "not-found") throw error;
    context.warn("lost-material", error.message);
    return [];
  }
}

function addElement(statement: Statement, material: string, pools: Pools, batches: Map<string, Batch>): void {
  const mode = MODES.get(statement.keyword)!;
  const counts = [pools.positions.length / 3, pools.uvs.length / 2, pools.normals.length / 3];
  const corners = statement.words.map((word) =>
    counts.map((count, field) => {
      const text = word.split("/")[field];
      if (!text && field > 0) return -1;
      const number = Number(text) < 0 ? count + Number(text) : Number(text) - 1;
      return Number.isInteger(number) && number >= 0 && number < count
        ? number
        : refuse(statement, `names ${quote(word)}, which is not there`);
    })
  );
  if (mode === "triangles" && corners.length < 3) refuse(statement, "needs three corners");
  const streams = [1, 2].map((field) => corners.every((corner) => corner[field] >= 0));
  const key = `${mode} ${streams} ${material}`;
  const batch: Batch = batches.get(key) ?? { mode, material, sources: [], vertices: new Map(), corners: [], sizes: [] };
  batches.set(key, batch);
  const vertices = corners.map(([position, uv, normal]) => {
    const source = [position, streams[0] ? uv : -1, streams[1] ? normal : -1];
    if (!batch.vertices.has(`${source}`)) batch.vertices.set(`${source}`, batch.sources.push(...source) / 3 - 1);
    return batch.vertices.get(`${source}`)!;
  });
  for (const corner of mode === "lines" ? vertices.slice(1).flatMap((end, at) => [vertices[at], end]) : vertices) {
    batch.corners.push(corner);
  }
  batch.sizes.push(vertices.length);
}

async function primitiveOf(
  { mode, material: name, sources, corners, sizes }: Batch,
  pools: Pools,
  materials: Material[],
): Promise<Primitive> {
  const gather = (pool: number[], field: number, size: number) => ({
    array: Float32Array.from(
      { length: sources.length / 3 * size },
      (_, at) => pool[sources[Math.floor(at / size) * 3 + field] * size + at % size],
    ),
    size,
  });
  const attributes: Attributes = { position: gather(pools.positions, 0, 3) };
  const colors = gather(pools.colors, 0, 3);
  if (sources[1] >= 0) attributes.uv0 = gather(pools.uvs, 1, 2);
  if (sources[2] >= 0) attributes.normal = gather(pools.normals, 2, 3);
  if (colors.array.some((level) => level !== 1)) attributes.color0 = colors;
  const material = materials.find((candidate) => candidate.name === name);
  const indices = Uint32Array.from(corners);
  if (mode !== "triangles") return createPrimitive({ mode, attributes, indices, material });
  const polygons = await triangulatePolygons(attributes.position.array, Uint32Array.from(sizes), indices);
  return createPrimitive({ attributes, indices: polygons.triangles, polygons, material });
}
