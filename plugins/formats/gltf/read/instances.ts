import { NODE_BYTES } from "../../../../core/internal.ts";
import {
  type Attribute,
  createNode,
  isFiniteArray,
  type Node,
  normalizeQuat,
  type Vec3,
} from "../../../../core/mod.ts";
import type { Fields } from "../file/fields.ts";
import { INSTANCE_SIZES } from "../file/tables.ts";
import { instanceAttributes, instanceBatch } from "../native.ts";
import type { Accessors } from "./accessors.ts";
import type { Source } from "./source.ts";

/** Moves a node's mesh to one child for each instance of EXT_mesh_gpu_instancing. */
export function instantiate(source: Source, accessors: Accessors, node: Node, extension: Fields): Node[] {
  const streams = extension.requiredObject("attributes");
  source.annotations.discard(extension);
  const custom: [string, Attribute][] = [];
  let count: number | undefined;
  for (const key of Object.keys(streams.json)) {
    const attribute = accessors.attribute(streams, key);
    const given = attribute.array.length / attribute.size;
    if (given !== (count ??= given)) streams.fail(key, `an accessor of ${count} instances`, `${given}`);
    if (INSTANCE_SIZES.has(key)) continue;
    source.spendOnReuse(attribute.array, streams);
    custom.push([key, attribute]);
  }
  source.spend("decompressedBytes", (count ??= 1) * NODE_BYTES, streams);
  for (const [key, { array }] of custom) {
    if (!isFiniteArray(array)) streams.fail(key, "an accessor of finite numbers", "another kind");
  }
  const [places, turns, scales] = [...INSTANCE_SIZES].map(([key, size]) =>
    streams.has(key) && accessors.floats(streams, key, size)
  );
  const attributes = Object.fromEntries(custom);
  const vector = (values: Float32Array, at: number): Vec3 => [values[at * 3], values[at * 3 + 1], values[at * 3 + 2]];
  const children = Array.from({ length: count }, (_, row) => {
    const child = createNode({ name: node.name && `${node.name}_${row}`, mesh: node.mesh, weights: node.weights });
    if (places) child.translation = vector(places, row);
    if (turns) child.rotation = normalizeQuat(turns.subarray(row * 4, row * 4 + 4));
    if (scales) child.scale = vector(scales, row);
    instanceBatch.set(child, extension.pointer);
    if (custom.length) instanceAttributes.set(child, { attributes, row });
    return child;
  });
  node.children = node.children.concat(children);
  delete node.mesh;
  delete node.weights;
  return children;
}
