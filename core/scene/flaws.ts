import { counted, quote, type Reporter } from "../diagnostics.ts";
import { streamsOf, valuesOf } from "./attribute.ts";
import type { Attribute, Primitive, Scene } from "./model.ts";
import { meshesOf, primitivesOf, texturesOf } from "./walk.ts";

/** Warns of data that the model allows and fit mends, but that other programs may draw wrongly. */
export function findFlaws(scene: Scene, reporter: Reporter): void {
  for (const mesh of meshesOf(scene)) {
    const primitives = primitivesOf(mesh);
    const where = `mesh ${quote(mesh.name)}`;
    const streams = primitives.flatMap(({ attributes }) => streamsOf(attributes));
    const failing = (name: RegExp, power: 1 | 2, slack: number): number =>
      [...new Set(streams.filter(([key]) => name.test(key)).map(([, stream]) => stream))]
        .reduce((count, attribute) => count + countAstray(attribute, power, slack), 0);
    const vertices = (count: number): string => `${where} has ${counted(count, "vertex", "vertices")}`;
    const [normals, weights, others] = [
      failing(/^normal$/, 2, 0.03),
      failing(/^weights$/, 1, 0.01),
      failing(/^(uv|color|tangent)/, 1, Infinity),
    ];
    if (normals) reporter.warn("bad-normals", `${vertices(normals)} whose normal is not of unit length`);
    if (weights) reporter.warn("bad-weights", `${vertices(weights)} whose weights do not sum to 1`);
    if (others) reporter.warn("bad-values", `${vertices(others)} whose UV, colour or tangent is not finite`);
    if (primitives.some(lacksUvs)) reporter.warn("missing-uv", `${where} has a texture but not the UV set for it`);
    if (primitives.every(({ indices }) => indices.length === 0)) reporter.note("empty-mesh", `${where} draws nothing`);
  }
}

/** The vertices whose components, raised to `power`, do not sum to within `slack` of 1. NaN never does. */
function countAstray(attribute: Attribute, power: 1 | 2, slack: number): number {
  const values = valuesOf(attribute), { size } = attribute;
  let count = 0;
  for (let at = 0; at < values.length;) {
    let total = 0;
    for (const end = at + size; at < end; at++) total += power === 1 ? values[at] : values[at] * values[at];
    if (!(Math.abs(total - 1) < slack)) count++;
  }
  return count;
}

function lacksUvs({ material, attributes }: Primitive): boolean {
  return material !== undefined && texturesOf(material).some(([, { uvSet }]) => !attributes[`uv${uvSet}`]);
}
