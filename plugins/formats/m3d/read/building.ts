import { tidyInfluences } from "../../../../core/geometry/influences.ts";
import { fitsFloat32, placeInWords } from "../../../../core/internal.ts";
import {
  type Attribute,
  type Material,
  MeshkilnError,
  type Primitive,
  type ReadContext,
  type Skin,
  type Vec3,
} from "../../../../core/mod.ts";
import { type Floats, type M3dDocument, SKIN_SLOTS, type Skins, WHITE } from "../file/document.ts";
import { LIBRARY_MATERIAL } from "../native.ts";
import type { M3dReadOptions } from "../options.ts";
import { linearWords } from "../shared/colors.ts";

/** What the makers of primitives share. */
export interface Building {
  document: M3dDocument;
  context: ReadContext<M3dReadOptions>;
  materials: Map<string, Material>;
  /** The materials that give a colour of their own, which overrides that of vertices. */
  colored: Set<string>;
  skin?: Skin;
}

function notFinite(document: M3dDocument, entry: number): MeshkilnError {
  const place = document.placeOf("vertex", entry);
  return new MeshkilnError("malformed", `vertex ${entry}${placeInWords(place)} is not a finite position`, place);
}

/** A vertex entry as a position in metres. */
export function pointOf(document: M3dDocument, entry: number): Vec3 {
  const { scale, vertices: { coordinates } } = document;
  const point = [
    coordinates[entry * 4] * scale,
    coordinates[entry * 4 + 1] * scale,
    coordinates[entry * 4 + 2] * scale,
  ];
  if (!point.every(fitsFloat32)) throw notFinite(document, entry);
  return point as unknown as Vec3;
}

/** The same for many entries. */
export function pointsOf(document: M3dDocument, entries: Int32Array): Floats {
  const { scale, vertices: { coordinates } } = document;
  const points = new (coordinates instanceof Float64Array ? Float64Array : Float32Array)(entries.length * 3);
  for (let vertex = 0, to = 0; vertex < entries.length; vertex++) {
    for (let from = entries[vertex] * 4, end = from + 3; from < end; from++) {
      if (!fitsFloat32(points[to++] = coordinates[from] * scale)) throw notFinite(document, entries[vertex]);
    }
  }
  return points;
}

/** Takes over `colors`, in which those with no alpha mean white. Undefined when all are white. */
export function colorAttribute(colors: Uint32Array, srgb: boolean): Attribute | undefined {
  let tinted = false;
  for (let at = 0; at < colors.length; at++) {
    if (colors[at] >>> 24 === 0) colors[at] = WHITE;
    else if (colors[at] !== WHITE) tinted = true;
  }
  if (!tinted) return undefined;
  if (srgb) return { array: linearWords(colors), size: 4, normalized: true };
  return { array: new Uint8Array(colors.buffer, colors.byteOffset, colors.byteLength), size: 4, normalized: true };
}

/** Gives a primitive the material of that name, or only the name where nothing defines it. */
export function wear(primitive: Primitive, name: string, { materials }: Building): void {
  if (materials.has(name)) primitive.material = materials.get(name);
  else if (name) LIBRARY_MATERIAL.set(primitive, name);
}

/** The primitive with the influences that each vertex's number in `skinIds` stands for, if there are any. */
export function withSkin(primitive: Primitive, skinIds: Int32Array, table: Skins, skin?: Skin): Primitive {
  if (!skin) return primitive;
  const tableSize = table.weights.length / SKIN_SLOTS;
  let size = 0;
  for (let vertex = 0; vertex < skinIds.length; vertex++) {
    if (!(skinIds[vertex] >= 0 && skinIds[vertex] < tableSize)) continue;
    for (let slot = size; slot < SKIN_SLOTS; slot++) {
      if (table.weights[skinIds[vertex] * SKIN_SLOTS + slot] > 0) size = slot + 1;
    }
  }
  if (size === 0) return primitive;
  const bones = skin.joints.length;
  const joints = new (bones <= 2 ** 8 ? Uint8Array : bones <= 2 ** 16 ? Uint16Array : Uint32Array)(
    skinIds.length * size,
  );
  const weights = new Float32Array(joints.length);
  for (let vertex = 0; vertex < skinIds.length; vertex++) {
    if (!(skinIds[vertex] >= 0 && skinIds[vertex] < tableSize)) continue;
    for (let slot = 0, from = skinIds[vertex] * SKIN_SLOTS; slot < size; slot++) {
      joints[vertex * size + slot] = table.bones[from + slot];
      weights[vertex * size + slot] = table.weights[from + slot];
    }
  }
  const attributes = { ...primitive.attributes, joints: { array: joints, size }, weights: { array: weights, size } };
  return tidyInfluences({ ...primitive, attributes, skin }).primitive;
}
