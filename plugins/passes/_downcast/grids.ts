import { boxOf } from "../../../core/geometry/box.ts";
import { boxAfter } from "../../../core/internal.ts";
import {
  type Attribute,
  type Bounds,
  IDENTITY,
  invert,
  type Mat4,
  matricesMatch,
  type Mesh,
  multiply,
  primitivesOf,
  remembered,
  type Scene,
  type Skin,
  valuesOf,
  type Vec3,
} from "../../../core/mod.ts";
import { DisjointSets, serialOf } from "../../edits/sharing.ts";
import { placesOfMeshes } from "../../edits/tolerance/positions.ts";

/** The lattice that a mesh's positions are rounded to, in the mesh's own space. */
export interface Grid {
  offset: Vec3;
  /** One for all axes, so that undoing it is an even scale and normals stay true. */
  step: number;
  /** For each axis, the fraction added before rounding down. */
  rounding: Vec3;
}

/** A mesh with the box around its vertices, in its own space. */
export interface BoxedMesh {
  mesh: Mesh;
  box: Bounds;
}

/** A mesh seen from a frame that it shares with others, whose axes run along its own. */
export interface Placed extends BoxedMesh {
  toFrame: Mat4;
  inFrame: Bounds;
}

const AXES = [0, 1, 2];
// Boxes this close, as a share of their size, touch: exporters round the two sides of a seam apart.
const TOUCH = 1e-4;
// A vertex halfway between two steps must go the same way in every mesh, even a mirrored one or after float rounding.
const TIE_BIAS = 0.01;

const perAxis = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];
const longestSide = ({ min, max }: Bounds): number => Math.max(...perAxis((axis) => max[axis] - min[axis]));
const union = (a: Bounds, b: Bounds): Bounds => ({
  min: perAxis((axis) => Math.min(a.min[axis], b.min[axis])),
  max: perAxis((axis) => Math.max(a.max[axis], b.max[axis])),
});

/** The box around a group, in its frame. */
export function frameBoxOf(group: Placed[]): Bounds {
  return group.map(({ inFrame }) => inFrame).reduce(union);
}

/** Those of the meshes that have vertices. */
export function boxedMeshes(meshes: Mesh[]): BoxedMesh[] {
  const boxes = new Map<Attribute, Bounds>();
  return meshes.flatMap((mesh) => {
    const found = primitivesOf(mesh).map(({ attributes: { position } }) =>
      remembered(boxes, position, () => boxOf(valuesOf(position)))
    );
    const box = found.reduce(union, boxOf([]));
    return box.min[0] <= box.max[0] ? [{ mesh, box }] : [];
  });
}

/** The meshes in groups that each get one lattice. With `shared`, those that touch or are kin go together. */
export function groupsSharingGrids(scene: Scene, meshes: BoxedMesh[], shared: boolean): Placed[][] {
  return shared && meshes.length > 1
    ? alignedSets(scene, meshes).flatMap(touchingGroups)
    : meshes.map((boxed) => [{ ...boxed, toFrame: IDENTITY, inFrame: boxed.box }]);
}

/** A group's lattice, as each of its meshes sees it. `bits` need not be whole. */
export function gridsOf(group: Placed[], bits: number): [Mesh, Grid][] {
  const steps = Math.floor(2 ** bits) - 1;
  const sameSpace = group.every(({ toFrame }) => matricesMatch(toFrame, group[0].toFrame, 1e-6));
  const whole = group.map(({ box, inFrame }) => sameSpace ? box : inFrame).reduce(union);
  const side = longestSide(whole) || 1;
  if (sameSpace) {
    const grid: Grid = { offset: whole.min, step: side / steps, rounding: [0.5, 0.5, 0.5] };
    return group.map(({ mesh }) => [mesh, grid]);
  }
  const cube = { min: whole.min, max: perAxis((axis) => whole.min[axis] + side) };
  return group.map(({ mesh, toFrame }) => {
    const own = boxAfter(cube, invert(toFrame)!);
    const direction = (axis: number): number =>
      Math.sign(toFrame[4 * axis] + toFrame[4 * axis + 1] + toFrame[4 * axis + 2]);
    const rounding = perAxis((axis) => 0.5 + TIE_BIAS * direction(axis));
    return [mesh, { offset: own.min, step: longestSide(own) / steps, rounding }];
  });
}

/** Sorts meshes by the directions of their axes in the world, since only parallel lattices can coincide. */
function alignedSets(scene: Scene, meshes: BoxedMesh[]): Placed[][] {
  const places = placesOfMeshes(scene);
  const located = meshes.map((boxed) => {
    const [place] = places.get(boxed.mesh)!;
    return { ...boxed, place: invert(place) ? place : IDENTITY };
  });
  // Kin have one space, wherever they are drawn, so that their arrays and skins stay shared.
  const kin = kinOf(meshes);
  const firstPlaces = new Map<object, Mat4>();
  for (const entry of located) entry.place = remembered(firstPlaces, kin.leaderOf(entry.mesh), () => entry.place);
  return [...Map.groupBy(located, ({ place }) => directionsOf(place)).values()].map((set) => {
    const fromWorld = invert(set[0].place)!;
    return set.map(({ mesh, box, place }) => {
      const toFrame = multiply(fromWorld, place);
      return { mesh, box, toFrame, inFrame: boxAfter(box, toFrame) };
    });
  });
}

/** Relates the meshes that share positions, or bind some joint alike, as palettes cut from one skin do. */
export function kinOf(meshes: BoxedMesh[]): DisjointSets<object> {
  const kin = new DisjointSets<object>();
  const skins = new Set<Skin>();
  for (const { mesh } of meshes) {
    for (const { skin, attributes } of primitivesOf(mesh)) {
      kin.merge(attributes.position, mesh);
      if (!skin) continue;
      kin.merge(skin, mesh);
      skins.add(skin);
    }
  }
  const firstBinders = new Map<string, Skin>();
  for (const skin of skins.size > 1 ? skins : []) {
    skin.joints.forEach((joint, at) =>
      kin.merge(remembered(firstBinders, `${serialOf(joint)} ${skin.inverseBinds[at]}`, () => skin), skin)
    );
  }
  return kin;
}

/** The same text for matrices that differ only by a move, an even scale, and swapped or reversed axes. */
function directionsOf(matrix: Mat4): string {
  const size = Math.hypot(...matrix.slice(0, 11));
  return AXES.map((column) => {
    const axis = perAxis((row) => Math.round(matrix[4 * column + row] / size * 1e5));
    const sign = Math.sign(axis.find(Boolean) ?? 1);
    return axis.map((value) => value * sign).join();
  }).sort().join(";");
}

/** Sweeps along the longest axis, merging each box into the clusters that it meets. */
function touchingGroups(set: Placed[]): Placed[][] {
  const groups = kinOf(set);
  const { min, max } = frameBoxOf(set);
  const along = AXES.reduce((best, axis) => max[axis] - min[axis] > max[best] - min[best] ? axis : best);
  const padded = set.map(({ mesh, inFrame }) => {
    const margin = TOUCH * longestSide(inFrame);
    const [low, high] = [inFrame.min, inFrame.max];
    return { mesh, box: { min: perAxis((axis) => low[axis] - margin), max: perAxis((axis) => high[axis] + margin) } };
  });
  let open: BoxedMesh[] = [];
  for (const next of padded.sort((a, b) => a.box.min[along] - b.box.min[along])) {
    const own = next.box;
    open = open.filter(({ mesh, box }) => {
      if (!overlap(box, own)) return box.max[along] >= own.min[along];
      groups.merge(mesh, next.mesh);
      next.box = union(box, next.box);
      return false;
    });
    open.push(next);
  }
  return [...Map.groupBy(set, ({ mesh }) => groups.leaderOf(mesh)).values()];
}

function overlap(a: Bounds, b: Bounds): boolean {
  for (let axis = 0; axis < 3; axis++) if (a.min[axis] > b.max[axis] || b.min[axis] > a.max[axis]) return false;
  return true;
}
