// Turns polygons whose corners choose their values into vertices, in one part for each material.
import { triangulatePolygons } from "../../../../core/geometry/mod.ts";
import { gather } from "../../../../core/internal.ts";
import {
  allocateIndices,
  type Attributes,
  createPrimitive,
  type IndexArray,
  type NumberArray,
  type Primitive,
  remembered,
} from "../../../../core/mod.ts";
import { classify } from "../../../edits/equal_vertices.ts";
import { Growing } from "../../_shared/growing.ts";
import { narrowPositions } from "../../_shared/plain_meshes.ts";
import { arrayIn, faultAt, numberIn, textIn } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";
import { readDirections } from "./directions.ts";
import { arrayNamesOf } from "./forecast.ts";
import { type Layer, layerRecords, readSets, type Topology, topologyOf } from "./layers.ts";
import type { Reading } from "./reading.ts";

const MODES = ["points", "lines", "triangles"] as const;

export interface Part {
  primitive: Primitive;
  /** Which of its model's materials it wears. */
  slot: number;
  /** For each vertex, its point. Skins and shapes count in points. */
  points: Uint32Array;
}

export interface Surface {
  parts: Part[];
  pointCount: number;
  uvNames: string[];
}

export async function readSurface(geometry: FbxObject, reading: Reading): Promise<Surface> {
  const topology = await readTopology(geometry);
  const pointCount = topology.positions.array.length / 3;
  if (topology.points.length === 0) return { parts: [], pointCount, uvNames: [] };
  const { layers: sets, uvNames } = await readSets(topology, reading);
  const layers = new Map([...await readDirections(topology, reading), ...sets]);
  for (const layer of layers.values()) chooseFirstOfEquals(layer);
  const parts: Part[] = [];
  for (const [key, faces] of await groupFaces(topology)) {
    const part = await partOf(faces.values, MODES[key % 3], topology, layers, reading);
    parts.push({ ...part, slot: Math.floor(key / 3) });
  }
  await reportLosses(geometry, reading);
  return { parts, pointCount, uvNames };
}

async function readTopology(geometry: FbxObject): Promise<Topology> {
  const { record, label } = geometry;
  const [pointsName, listName] = arrayNamesOf(geometry);
  const stored = await arrayIn(record, pointsName) ?? new Float64Array();
  if (stored.length % 3) throw faultAt(record, label, `has ${stored.length} coordinates, which make no whole points`);
  const positions = narrowPositions(stored instanceof Float64Array ? stored : new Float64Array(stored));
  let list = await arrayIn(record, listName);
  if (!list?.length) list = new Int32Array(stored.length / 3).map((_, point) => ~point);
  else if (geometry.subtype === "Line") list = segmentsOf(list);
  return topologyOf(geometry, positions, list);
}

/** Strips of points as polygons of two corners. */
function segmentsOf(strips: NumberArray): Int32Array {
  const segments = new Growing(Int32Array);
  for (let at = 1; at < strips.length; at++) {
    if (strips[at - 1] < 0) continue;
    segments.push(strips[at - 1]);
    segments.push(strips[at] < 0 ? strips[at] : ~strips[at]);
  }
  return segments.values;
}

/** After this, corners with equal values have equal choices. */
function chooseFirstOfEquals(layer: Layer): void {
  const { classOf, firsts } = classify([layer]);
  const { choices } = layer;
  for (let corner = 0; corner < choices.length; corner++) choices[corner] = firsts[classOf[choices[corner]]];
}

/** A model's materials by slot. One may fill several. */
export function wornBy(model: FbxObject): FbxObject[] {
  return model.inputs.map(({ object }) => object).filter(({ type }) => type === "Material");
}

/** The polygons by three times their material slot plus the number of their mode, in rising order. */
async function groupFaces({ geometry, starts }: Topology): Promise<[number, Growing<Uint32Array>][]> {
  const [record] = layerRecords(geometry, "Material");
  const slots = await arrayIn(record, "Materials") ?? [];
  const mapping = textIn(record, "MappingInformationType");
  const slotCount = geometry.ownersOf("Model").reduce((most, model) => Math.max(most, wornBy(model).length), 0);
  const groups = new Map<number, Growing<Uint32Array>>();
  const newGroup = (): Growing<Uint32Array> => new Growing(Uint32Array);
  for (let face = 0; face < starts.length - 1; face++) {
    const at = mapping === "ByPolygon" ? face : mapping === "ByPolygonVertex" ? starts[face] : 0;
    const stated = slots[Math.min(at, slots.length - 1)] | 0;
    const slot = stated > 0 && stated < slotCount ? stated : 0;
    remembered(groups, slot * 3 + Math.min(starts[face + 1] - starts[face], 3) - 1, newGroup).push(face);
  }
  return [...groups].sort(([a], [b]) => a - b);
}

async function partOf(
  faces: Uint32Array,
  mode: Primitive["mode"],
  { positions, points, starts }: Topology,
  layers: Map<string, Layer>,
  { blender, context }: Reading,
): Promise<Omit<Part, "slot">> {
  const sizes = faces.map((face) => starts[face + 1] - starts[face]);
  const ownCorners = faces.length === starts.length - 1 ? undefined : cornersOf(faces, sizes, starts);
  const streams: [string, Layer][] = [["position", { ...positions, choices: points }], ...layers];
  const choices = streams.map(([, { choices }]) => ownCorners?.map((corner) => choices[corner]) ?? choices);
  const { classOf, firsts } = classify(choices.map((array) => ({ array, size: 1 })));
  const sources = choices.map((all) => firsts.map((corner) => all[corner]));
  const attributes = Object.fromEntries(
    streams.map(([name, { array, size }], at) => [name, gather({ array, size }, sources[at])]),
  ) as Attributes;
  const corners = allocateIndices(classOf.length, firsts.length);
  corners.set(classOf);
  const primitive = createPrimitive({ mode, attributes, indices: corners });
  if (corners.length > sizes.length * 3) {
    // Blender cuts a quad from its first corner, and what was baked there counts on that.
    if (!blender) startQuadsOnShortDiagonal(attributes.position.array, sizes, corners);
    primitive.polygons = await triangulatePolygons(attributes.position.array, sizes, corners, context.limits);
    primitive.indices = primitive.polygons.triangles;
  }
  return { primitive, points: sources[0] };
}

function startQuadsOnShortDiagonal(positions: NumberArray, sizes: Uint32Array, corners: IndexArray): void {
  for (let face = 0, start = 0; face < sizes.length; start += sizes[face++]) {
    if (sizes[face] !== 4) continue;
    const a = corners[start], b = corners[start + 1], c = corners[start + 2], d = corners[start + 3];
    let excess = 0;
    for (let k = 0; k < 3; k++) {
      excess += (positions[a * 3 + k] - positions[c * 3 + k]) ** 2 - (positions[b * 3 + k] - positions[d * 3 + k]) ** 2;
    }
    if (excess > 0) corners.copyWithin(start, start + 1, start + 4)[start + 3] = a;
  }
}

function cornersOf(faces: Uint32Array, sizes: Uint32Array, starts: Uint32Array): Uint32Array {
  const corners = new Uint32Array(sizes.reduce((sum, size) => sum + size, 0));
  for (let face = 0, at = 0; face < faces.length; face++) {
    for (let k = 0; k < sizes[face]; k++) corners[at++] = starts[faces[face]] + k;
  }
  return corners;
}

async function reportLosses(geometry: FbxObject, reading: Reading): Promise<void> {
  const lose = (outcome: string): void => reading.lose("lost-shape", "mesh", geometry, outcome);
  if (numberIn(geometry.record, "Smoothness")) {
    lose("subdivision is not applied, so the coarse cage shows; apply it before exporting");
  }
  if ((await arrayIn(layerRecords(geometry, "Hole")[0], "Hole"))?.some(Boolean)) {
    lose("faces that are marked as holes are drawn; delete them before exporting");
  }
  if (geometry.inputsOf("Deformer", "VertexCacheDeformer").length) {
    const outcome = "the geometry cache is not played; export the motion as a skin or blend shapes";
    reading.lose("lost-animation", "mesh", geometry, outcome);
  }
}
