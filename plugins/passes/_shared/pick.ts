import { CORNERS, type IndexArray, type Primitive, remapVertices, vertexCount } from "../../../core/mod.ts";
import { renumber } from "../../edits/primitives.ts";

/**
 * Returns a function that makes a primitive of the elements with the given numbers, and their vertices alone. Unlike
 * `compactVertices`, its time does not grow with the vertices it leaves out.
 */
export function elementPicker(primitive: Primitive): (elements: Uint32Array) => Primitive {
  const corners = CORNERS[primitive.mode];
  const slots = new Int32Array(vertexCount(primitive)).fill(-1);
  const sources = new Uint32Array(slots.length);
  let picked = new Uint32Array();
  return (elements) => {
    const length = elements.length * corners;
    if (picked.length < length) picked = new Uint32Array(2 * length);
    copyCorners(primitive.indices, corners, elements, picked);
    const used = numberByFirstUse(picked.subarray(0, length), slots, sources);
    const indices = renumber(picked.subarray(0, length), slots, used);
    for (let vertex = 0; vertex < used; vertex++) slots[sources[vertex]] = -1;
    return remapVertices(primitive, sources.subarray(0, used), indices);
  };
}

/** Elements come in long unbroken stretches, and each of those is one plain loop. */
function copyCorners(indices: IndexArray, corners: number, elements: Uint32Array, picked: Uint32Array): void {
  for (let at = 0, to = 0; at < elements.length;) {
    const first = elements[at];
    let next = first;
    for (; at < elements.length && elements[at] === next; at++) next++;
    for (let from = first * corners, end = next * corners; from < end; from++) picked[to++] = indices[from];
  }
}

/** Fills `slots` and `sources`, and returns how many vertices there are. */
function numberByFirstUse(picked: Uint32Array, slots: Int32Array, sources: Uint32Array): number {
  let used = 0;
  for (let at = 0; at < picked.length; at++) {
    const vertex = picked[at];
    if (slots[vertex] < 0) sources[slots[vertex] = used++] = vertex;
  }
  return used;
}
