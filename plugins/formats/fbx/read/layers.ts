// A geometry has points, polygons of corners, and layers that give a value to each point, corner or polygon.
import { type Attribute, type NumberArray, srgbToLinear } from "../../../../core/mod.ts";
import { flipV } from "../../../../core/internal.ts";
import { arrayIn, childrenOf, faultAt, type FbxRecord, textIn } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";
import type { Reading } from "./reading.ts";

export interface Topology {
  geometry: FbxObject;
  positions: Attribute;
  /** For each corner, its point. */
  points: Uint32Array;
  /** Each polygon's first corner, and then the number of corners. */
  starts: Uint32Array;
}

/** Values, and for each corner the one that it has. */
export interface Layer extends Attribute {
  choices: Uint32Array;
}

/** In `list`, the last corner of each polygon is stored with its bits flipped. */
export function topologyOf(geometry: FbxObject, positions: Attribute, list: NumberArray): Topology {
  const pointCount = positions.array.length / 3;
  const points = new Uint32Array(list.length), starts = new Uint32Array(list.length + 1);
  let polygons = 0;
  for (let corner = 0; corner < list.length; corner++) {
    const point = list[corner] < 0 ? -1 - list[corner] : list[corner];
    if (!(point < pointCount)) {
      throw faultAt(geometry.record, geometry.label, `uses point ${point}, but has only ${pointCount}`);
    }
    points[corner] = point;
    if (list[corner] < 0 || corner === list.length - 1) starts[++polygons] = corner + 1;
  }
  return { geometry, positions, points, starts: starts.slice(0, polygons + 1) };
}

/** The layers of one kind, in the order of their numbers. */
export function layerRecords({ record }: FbxObject, kind: string): FbxRecord[] {
  return childrenOf(record, `LayerElement${kind}`).sort((a, b) => Number(a.values[0]) - Number(b.values[0]));
}

export async function readLayer(
  record: FbxRecord | undefined,
  name: string,
  size: number,
  { geometry, points, starts }: Topology,
  reading: Reading,
): Promise<Layer | undefined> {
  const stored = await arrayIn(record, name);
  const count = Math.floor((stored?.length ?? 0) / size);
  if (!stored || count === 0) return undefined;
  const isDirect = textIn(record, "ReferenceInformationType") === "Direct";
  const indices = isDirect
    ? undefined
    : await arrayIn(record, `${name}Index`) ?? await arrayIn(record, `${name.slice(0, -1)}Index`);
  const mapping = textIn(record, "MappingInformationType");
  const choices = new Uint32Array(points.length);
  // Some exporters say ByPolygon of what they store for each corner.
  if (mapping === "ByPolygonVertex" || (mapping === "ByPolygon" && (indices?.length ?? count) === points.length)) {
    for (let corner = 0; corner < choices.length; corner++) choices[corner] = corner;
  } else if (mapping === "ByPolygon") {
    for (let face = 1; face < starts.length; face++) choices.fill(face - 1, starts[face - 1], starts[face]);
  } else if (/^By(Vert|ControlPoint)/.test(mapping)) choices.set(points);
  else if (mapping !== "AllSame") {
    reading.lose("lost-attribute", "mesh", geometry, `the ${name} have no usable mapping, and are left out`);
    return undefined;
  }
  // One more value serves the corners that have none: white for a colour, and otherwise zeros.
  const array = new Float32Array((count + 1) * size).fill(Number(name === "Colors"), count * size);
  array.set(stored.subarray(0, count * size));
  if (resolve(choices, indices, count)) {
    reading.lose("bad-reference", "mesh", geometry, `some corners name ${name} that are not there, and get none`);
  }
  return { array, size, choices };
}

/** Returns whether any corner's choice is broken. An index of -1 is not: it says that there is no value. */
function resolve(choices: Uint32Array, indices: NumberArray | undefined, count: number): boolean {
  let isBroken = false;
  for (let corner = 0; corner < choices.length; corner++) {
    const choice = indices ? indices[choices[corner]] : choices[corner];
    const isThere = choice >= 0 && choice < count;
    choices[corner] = isThere ? choice : count;
    if (!isThere && choice !== -1) isBroken = true;
  }
  return isBroken;
}

/** The UV and colour sets by their attribute names, and the UV sets' own names. */
export async function readSets(
  topology: Topology,
  reading: Reading,
): Promise<{ layers: Map<string, Layer>; uvNames: string[] }> {
  const layers = new Map<string, Layer>();
  const uvNames: string[] = [];
  for (const record of layerRecords(topology.geometry, "UV")) {
    const layer = await readLayer(record, "UV", 2, topology, reading);
    if (!layer) continue;
    flipV(layer.array);
    layers.set(`uv${uvNames.push(textIn(record, "Name")) - 1}`, layer);
  }
  for (const record of layerRecords(topology.geometry, "Color")) {
    const layer = await readLayer(record, "Colors", 4, topology, reading);
    if (!layer) continue;
    const { array } = layer;
    if (reading.context.options.vertexColors === "srgb") {
      for (let at = 0; at < array.length; at++) if (at % 4 < 3) array[at] = srgbToLinear(array[at]);
    }
    layers.set(`color${layers.size - uvNames.length}`, layer);
  }
  return { layers, uvNames };
}
