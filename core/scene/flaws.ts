import { counted, quote, type Reporter } from "../diagnostics.ts";
import { streamsOf, valuesOf } from "./attribute.ts";
import type { Attribute, Primitive, Scene } from "./model.ts";
import { meshesOf, primitivesOf, texturesOf } from "./walk.ts";

type Test = (values: ArrayLike<number>, at: number, size: number) => boolean;

const sum = (values: ArrayLike<number>, at: number, size: number, power: 1 | 2): number => {
  let total = 0;
  for (let k = 0; k < size; k++) total += power === 1 ? values[at + k] : values[at + k] * values[at + k];
  return total;
};

const notUnit: Test = (values, at) => !(Math.abs(sum(values, at, 3, 2) - 1) < 0.03);
const notWhole: Test = (values, at, size) => !(Math.abs(sum(values, at, size, 1) - 1) < 0.01);
const notFinite: Test = (values, at, size) => !Number.isFinite(sum(values, at, size, 1));

/** Warns of data that the model allows and fit mends, but that other programs may draw wrongly. */
export function findFlaws(scene: Scene, reporter: Reporter): void {
  for (const mesh of meshesOf(scene)) {
    const primitives = primitivesOf(mesh);
    const where = `mesh ${quote(mesh.name)}`;
    const streams = primitives.flatMap(({ attributes }) => streamsOf(attributes));
    const failing = (name: RegExp, test: Test): number =>
      [...new Set(streams.filter(([key]) => name.test(key)).map(([, stream]) => stream))]
        .reduce((count, attribute) => count + countFailing(attribute, test), 0);
    const vertices = (count: number): string => `${where} has ${counted(count, "vertex", "vertices")}`;
    const [normals, weights, others] = [
      failing(/^normal$/, notUnit),
      failing(/^weights$/, notWhole),
      failing(/^(uv|color|tangent)/, notFinite),
    ];
    if (normals) reporter.warn("bad-normals", `${vertices(normals)} whose normal is not of unit length`);
    if (weights) reporter.warn("bad-weights", `${vertices(weights)} whose weights do not sum to 1`);
    if (others) reporter.warn("bad-values", `${vertices(others)} whose UV, colour or tangent is not finite`);
    if (primitives.some(lacksUvs)) reporter.warn("missing-uv", `${where} has a texture but not the UV set for it`);
    if (primitives.every(({ indices }) => indices.length === 0)) reporter.note("empty-mesh", `${where} draws nothing`);
  }
}

function countFailing(attribute: Attribute, test: Test): number {
  const values = valuesOf(attribute);
  let count = 0;
  for (let at = 0; at < values.length; at += attribute.size) if (test(values, at, attribute.size)) count++;
  return count;
}

function lacksUvs({ material, attributes }: Primitive): boolean {
  return material !== undefined && texturesOf(material).some(([, { uvSet }]) => !attributes[`uv${uvSet}`]);
}
