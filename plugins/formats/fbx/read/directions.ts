// Normals and tangents, as layers.
import type { NumberArray } from "../../../../core/mod.ts";
import { classify } from "../../../edits/equal_vertices.ts";
import { arrayIn, textIn } from "../file/document.ts";
import { type Layer, layerRecords, readLayer, type Topology } from "./layers.ts";
import type { Reading } from "./reading.ts";

export async function readDirections(topology: Topology, reading: Reading): Promise<Map<string, Layer>> {
  const first = (kind: string): Promise<Layer | undefined> =>
    readLayer(layerRecords(topology.geometry, kind)[0], `${kind}s`, 3, topology, reading);
  const normal = await first("Normal") ?? await normalsBySmoothing(topology);
  if (!normal) return new Map();
  const layers = new Map([["normal", normal]]);
  const tangent = await first("Tangent");
  return tangent ? layers.set("tangent", withSigns(tangent, normal, await first("Binormal"))) : layers;
}

function withSigns(tangent: Layer, normal: Layer, binormal: Layer | undefined): Layer {
  const choices = tangent.choices.map((_, corner) => corner);
  const array = new Float32Array(choices.length * 4);
  for (let corner = 0; corner < choices.length; corner++) {
    const t = tangent.choices[corner] * 3, n = normal.choices[corner] * 3;
    let volume = 0;
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3, j = (k + 2) % 3;
      const across = normal.array[n + i] * tangent.array[t + j] - normal.array[n + j] * tangent.array[t + i];
      if (binormal) volume += across * binormal.array[binormal.choices[corner] * 3 + k];
      array[corner * 4 + k] = tangent.array[t + k];
    }
    array[corner * 4 + 3] = volume < 0 ? -1 : 1;
  }
  return { array, size: 4, choices };
}

/** Corners share a normal when smooth edges join them. An edge says so itself, or its faces share a smoothing group. */
async function normalsBySmoothing(topology: Topology): Promise<Layer | undefined> {
  const { geometry, points, starts } = topology;
  const [record] = layerRecords(geometry, "Smoothing");
  const smoothing = await arrayIn(record, "Smoothing");
  if (!smoothing?.some(Boolean)) return undefined;
  const next = points.map((_, corner) => corner + 1);
  for (let face = 1; face < starts.length; face++) next[starts[face] - 1] = starts[face - 1];
  const ends = [Math.min, Math.max].map((pick) => points.map((point, corner) => pick(point, points[next[corner]])));
  const { classOf: edgeOf, firsts } = classify(ends.map((array) => ({ array, size: 1 })));

  // For each corner, the smoothing groups of the edge that leaves it.
  const groups = new Int32Array(points.length);
  const mapping = textIn(record, "MappingInformationType");
  if (mapping === "ByEdge") {
    const isSmooth = new Uint8Array(firsts.length);
    (await arrayIn(geometry.record, "Edges"))?.forEach((corner, at) => isSmooth[edgeOf[corner]] = smoothing[at] && 1);
    groups.set(edgeOf.map((edge) => isSmooth[edge]));
  } else {
    for (let face = 1; face < starts.length; face++) {
      groups.fill(smoothing[mapping === "AllSame" ? 0 : face - 1], starts[face - 1], starts[face]);
    }
  }

  const leaders = points.map((_, corner) => corner);
  const leaderOf = (corner: number): number => {
    while (leaders[corner] !== corner) corner = leaders[corner] = leaders[leaders[corner]];
    return corner;
  };
  for (let corner = 0; corner < points.length; corner++) {
    const twin = firsts[edgeOf[corner]];
    if (!(groups[corner] & groups[twin])) continue;
    const isOpposed = points[corner] !== points[twin];
    leaders[leaderOf(corner)] = leaderOf(isOpposed ? next[twin] : twin);
    leaders[leaderOf(next[corner])] = leaderOf(isOpposed ? twin : next[twin]);
  }
  const choices = leaders.map((_, corner) => leaderOf(corner));
  return { array: summedNormals(topology, next, choices), size: 3, choices };
}

/** Faces count by their area. The sums get unit length when the mesh is placed. */
function summedNormals({ positions, points, starts }: Topology, next: Uint32Array, choices: Uint32Array): NumberArray {
  const { array } = positions;
  const sums = new Float32Array(points.length * 3);
  for (let face = 1; face < starts.length; face++) {
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3, j = (k + 2) % 3;
      let area = 0;
      for (let corner = starts[face - 1]; corner < starts[face]; corner++) {
        const a = points[corner] * 3, b = points[next[corner]] * 3;
        area += (array[a + i] - array[b + i]) * (array[a + j] + array[b + j]);
      }
      for (let corner = starts[face - 1]; corner < starts[face]; corner++) sums[choices[corner] * 3 + k] += area;
    }
  }
  return sums;
}
