import { type Attribute, type Mat4, primitivesOf, valuesOf, type Vec3 } from "../../../core/mod.ts";
import { classify } from "../../edits/equal_vertices.ts";
import { concatenated } from "../../edits/primitives.ts";
import { frameBoxOf, kinOf, type Placed } from "./grids.ts";

/** Where the meshes of a group really meet. */
export interface Seams {
  /** The meshes that must share a lattice: kin, and those with a vertex in the same place. */
  sets: Placed[][];
  /** For each position stream, 1 for a vertex that another mesh has too. */
  marks: Map<Attribute, Uint8Array>;
}

// Vertices are in one place when they share a cell, of this many across their group.
const CELLS = 3 ** 11;

export function seamsOf(group: Placed[]): Seams {
  const { min, max } = frameBoxOf(group), perCell = CELLS / (Math.max(...max.map((high, k) => high - min[k])) || 1);
  const owners = new Map<Attribute, Placed>();
  for (const placed of group) {
    for (const { attributes } of primitivesOf(placed.mesh)) owners.set(attributes.position, placed);
  }
  const cells = Array.from(owners, ([position, { toFrame }]) => cellsOf(position, toFrame, min, perCell));
  const { classOf, firsts } = classify([{ array: concatenated(Int32Array, cells), size: 3 }]);
  let start = 0;
  const users = Array.from(owners, ([position, { mesh }]) => ({
    position,
    mesh,
    places: classOf.subarray(start, start += position.array.length / 3),
  }));
  const kin = kinOf(group),
    lastUsers = new Int32Array(firsts.length).fill(-1),
    isShared = new Uint8Array(firsts.length);
  users.forEach(({ mesh, places }, user) => {
    for (const place of places) {
      const other = users[lastUsers[place]]?.mesh ?? mesh;
      lastUsers[place] = user;
      if (other === mesh) continue;
      kin.merge(other, mesh);
      isShared[place] = 1;
    }
  });
  return {
    sets: [...Map.groupBy(group, ({ mesh }) => kin.leaderOf(mesh)).values()],
    marks: new Map(
      users.map(({ position, places }) => [position, new Uint8Array(places.map((place) => isShared[place]))]),
    ),
  };
}

function cellsOf(position: Attribute, m: Mat4, corner: Vec3, perCell: number): Int32Array {
  const points = valuesOf(position), cells = new Int32Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let k = 0; k < 3; k++) {
      const inFrame = m[k] * points[at] + m[4 + k] * points[at + 1] + m[8 + k] * points[at + 2] + m[12 + k];
      // Not a half, which would put round coordinates on the borders of cells.
      cells[at + k] = (inFrame - corner[k]) * perCell + 0.437;
    }
  }
  return cells;
}
