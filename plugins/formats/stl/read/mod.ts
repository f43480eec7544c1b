import {
  type Attributes,
  createPrimitive,
  createScene,
  type Primitive,
  type ReadContext,
  remapVertices,
  type Scene,
  srgbToLinear,
  streamsOf,
} from "../../../../core/mod.ts";
import { classify } from "../../../edits/equal_vertices.ts";
import { narrowPositions, nodeWith } from "../../_shared/plain_meshes.ts";
import type { Solid } from "../file/layout.ts";
import { parseStl } from "../file/parse.ts";

export function readStl(bytes: Uint8Array, context: ReadContext): Scene {
  const solids = parseStl(bytes, context).filter(({ positions }) => positions.length);
  return createScene({ roots: solids.map((solid) => nodeWith(solid.name, [primitiveOf(solid)])) });
}

/** Without normals a primitive is flat, so equal corners can be one vertex. */
function primitiveOf({ positions, colors }: Solid): Primitive {
  const attributes: Attributes = {
    position: positions instanceof Float64Array ? narrowPositions(positions) : { array: positions, size: 3 },
  };
  if (colors) {
    const linear = colors.map(srgbToLinear);
    const array = new Float32Array(positions.length).map((_, at) => linear[(at / 9 | 0) * 3 + at % 3]);
    attributes.color0 = { array, size: 3 };
  }
  const { classOf, firsts } = classify(streamsOf(attributes).map(([, stream]) => stream));
  const indices = firsts.length > 0xffff ? classOf : new Uint16Array(classOf);
  return remapVertices(createPrimitive({ attributes, indices }), firsts, indices);
}
