import { allocateIndices, CORNERS, type Primitive, remapVertices, vertexCount } from "../../../core/mod.ts";

/**
 * Returns a function that makes a primitive of the elements with the given numbers, and their vertices alone. Unlike
 * `compactVertices`, its time does not grow with the vertices it leaves out.
 */
export function elementPicker(primitive: Primitive): (elements: Uint32Array) => Primitive {
  const corners = CORNERS[primitive.mode];
  const slots = new Int32Array(vertexCount(primitive)).fill(-1);
  const sources = new Uint32Array(slots.length);
  return (elements) => {
    const { indices } = primitive;
    const picked = new Uint32Array(elements.length * corners);
    let used = 0;
    for (let element = 0, to = 0; element < elements.length; element++) {
      for (let from = elements[element] * corners, end = from + corners; from < end; from++) {
        const vertex = indices[from];
        if (slots[vertex] < 0) sources[slots[vertex] = used++] = vertex;
        picked[to++] = slots[vertex];
      }
    }
    for (let vertex = 0; vertex < used; vertex++) slots[sources[vertex]] = -1;
    const narrowed = allocateIndices(picked.length, used);
    narrowed.set(picked);
    return remapVertices(primitive, sources.subarray(0, used), narrowed);
  };
}
