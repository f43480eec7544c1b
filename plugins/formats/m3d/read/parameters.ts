import type { Mesh } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import { PARAMETER } from "../native.ts";
import type { Building } from "./building.ts";

/** Gives a mesh a morph target for each parameter, which at full weight puts the vertices at their maxima. */
export function addParameterTargets(mesh: Mesh, { context: { limits } }: Building): void {
  const parameters = mesh.primitives.map(PARAMETER.get);
  mesh.morphNames = [...new Set(parameters.flatMap((parameter) => parameter?.maxima ? parameter.name : []))];
  // Formats such as glTF store every target for every vertex of the mesh.
  const bytes = mesh.primitives.reduce((sum, { attributes }) => sum + 64 + attributes.position.array.length * 4, 0);
  spendBytes(limits, mesh.morphNames.length * bytes);
  mesh.primitives.forEach((primitive, at) => {
    const { name, positions, maxima } = parameters[at] ?? {};
    primitive.targets = mesh.morphNames.map((target) =>
      maxima && target === name ? { position: { array: maxima.map((value, k) => value - positions![k]), size: 3 } } : {}
    );
  });
}
