import {
  type Attribute,
  fullScale,
  type Primitive,
  primitivesOf,
  remembered,
  type Scene,
  valuesOf,
} from "../../../core/mod.ts";
import { serialOf } from "../../edits/sharing.ts";
import { asFloats, type Encoded, inSteps, onGrid } from "./encode.ts";
import type { Findings, Settings } from "./findings.ts";
import { type BoxedMesh, boxedMeshes, planGrids } from "./grids.ts";

const SAMPLED_TRIANGLES = 2000;

/** Stores positions and their deltas anew. All of a mesh's primitives change, or none. */
export function downcastPositions(scene: Scene, settings: Settings, findings: Findings): void {
  const { storage, positionBits: bits } = settings;
  const meshes = boxedMeshes(scene).filter(({ mesh }) =>
    !primitivesOf(mesh).every(({ attributes }) => isNarrowEnough(attributes.position, settings))
  );
  const grids = storage === "integer" ? planGrids(scene, meshes, 2 ** bits - 1, settings.grid !== "mesh") : undefined;
  const known = new Map<string, Encoded | undefined>();
  for (const boxed of meshes) {
    const grid = grids?.get(boxed.mesh);
    const gridKey = grid && `${grid.offset} ${grid.step} ${grid.rounding}`;
    const encode = (attribute: Attribute, isDelta: boolean): Encoded | undefined =>
      remembered(known, `${serialOf(attribute)} ${isDelta} ${gridKey}`, () => {
        if (storage !== "integer") return asFloats(attribute, storage);
        return isDelta ? inSteps(attribute, grid!.step) : onGrid(attribute, grid!, bits);
      });
    downcastMesh(boxed, encode, findings);
  }
}

function isNarrowEnough({ array }: Attribute, { storage, positionBits }: Settings): boolean {
  if (storage !== "integer") return array.BYTES_PER_ELEMENT <= (storage === "float16" ? 2 : 4);
  if (!fullScale(array) || array.BYTES_PER_ELEMENT > Math.ceil(positionBits / 8)) return false;
  let low = Infinity, high = -Infinity;
  for (let at = 0; at < array.length; at++) {
    low = Math.min(low, array[at]);
    high = Math.max(high, array[at]);
  }
  return high - low < 2 ** positionBits;
}

function downcastMesh(
  { mesh, box: { min, max } }: BoxedMesh,
  encode: (attribute: Attribute, isDelta: boolean) => Encoded | undefined,
  findings: Findings,
): void {
  const primitives = primitivesOf(mesh);
  const diagonal = Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - min[2]) || 1;
  const areas = { whole: 0, flattened: 0 };
  let distance = 0;
  for (const primitive of primitives) {
    const { attribute, error } = encode(primitive.attributes.position, false)!;
    distance = Math.max(distance, error);
    if (primitive.mode === "triangles") measureFlattening(primitive, attribute, areas);
    for (const { position } of primitive.targets) {
      if (position) distance = Math.max(distance, encode(position, true)?.error ?? 0);
    }
  }
  // A long thin mesh can lose its thickness while every vertex stays close, so the area that vanishes counts too.
  if (!findings.accepts("position", mesh, Math.max(distance / diagonal, areas.flattened / areas.whole || 0))) return;
  for (const primitive of primitives) {
    primitive.attributes = {
      ...primitive.attributes,
      position: encode(primitive.attributes.position, false)!.attribute,
    };
    primitive.targets = primitive.targets.map((target) => {
      const delta = target.position && encode(target.position, true);
      if (target.position && !delta) findings.outOfRange("morph deltas that integers cannot hold", mesh);
      return delta ? { ...target, position: delta.attribute } : target;
    });
  }
}

/** Adds, from a sample of triangles, the primitive's area and the part of it that has none once stored. */
function measureFlattening(primitive: Primitive, stored: Attribute, areas: { whole: number; flattened: number }): void {
  const { indices } = primitive;
  const exact = valuesOf(primitive.attributes.position);
  const stride = Math.ceil(indices.length / 3 / SAMPLED_TRIANGLES);
  for (let at = 0; at < indices.length; at += 3 * stride) {
    const a = indices[at] * 3, b = indices[at + 1] * 3, c = indices[at + 2] * 3;
    const area = stride * doubledArea(exact, a, b, c);
    areas.whole += area;
    if (doubledArea(stored.array, a, b, c) === 0) areas.flattened += area;
  }
}

function doubledArea(points: ArrayLike<number>, a: number, b: number, c: number): number {
  const ux = points[b] - points[a], uy = points[b + 1] - points[a + 1], uz = points[b + 2] - points[a + 2];
  const vx = points[c] - points[a], vy = points[c + 1] - points[a + 1], vz = points[c + 2] - points[a + 2];
  return Math.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2);
}
