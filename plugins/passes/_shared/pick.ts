import { CORNERS, type IndexArray, type Primitive } from "../../../core/mod.ts";
import { compactInPlace, slotsFor } from "../../edits/primitives.ts";

/**
 * Returns a function that makes a primitive of the elements with the given numbers, and their vertices alone. Its
 * time does not grow with the vertices it leaves out.
 */
export function elementPicker(primitive: Primitive): (elements: Uint32Array) => Primitive {
  const corners = CORNERS[primitive.mode], slots = slotsFor([primitive]);
  let picked = new Uint32Array();
  return (elements) => {
    const length = elements.length * corners;
    if (picked.length < length) picked = new Uint32Array(length + (length >> 2));
    copyCorners(primitive.indices, corners, elements, picked);
    const part = compactInPlace(primitive, picked.subarray(0, length), slots);
    if (part.indices.buffer === picked.buffer) picked = new Uint32Array();
    return part;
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
