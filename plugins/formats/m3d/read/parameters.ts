import type { Mesh } from "../../../../core/mod.ts";
import { PARAMETER } from "../native.ts";
import type { Building } from "./building.ts";

/** Gives a mesh a morph target for each parameter, which at full weight puts the vertices at their maxima. */
export function addParameterTargets(mesh: Mesh, { budget }: Building): void {
  const parameters = mesh.primitives.map(PARAMETER.get);
  mesh.morphNames = [...new Set(parameters.flatMap((parameter) => parameter?.maxima ? parameter.name : []))];
  mesh.primitives.forEach((primitive, at) => {
    const { name, positions, maxima } = parameters[at] ?? {};
    // Formats such as glTF store every target for every vertex of the mesh.
    budget.spend("decompressedBytes", mesh.morphNames.length * (64 + primitive.attributes.position.array.length * 4));
    primitive.targets = mesh.morphNames.map((target) =>
      maxima && target === name ? { position: { array: maxima.map((value, k) => value - positions![k]), size: 3 } } : {}
    );
  });
}
