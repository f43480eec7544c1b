// KHR_draco_mesh_compression, with as many bits as the shared measure of error asks for.
import { countedNames } from "../../../../core/internal.ts";
import {
  type AttributeName,
  type Bounds,
  type Limits,
  type Mesh,
  meshesOf,
  MeshkilnError,
  type Primitive,
  primitivesOf,
  quote,
  type Reporter,
  type Scene,
} from "../../../../core/mod.ts";
import { colorTolerance, positionTolerances, uvTolerances } from "../../../edits/tolerance/mod.ts";
import { loadDraco } from "../file/draco_module.ts";
import { boundsOf, type Elements } from "./accessors.ts";
import { unevenScalesOf } from "./uneven_scale.ts";

/** The part of the encoder's untyped interface that is used here. */
interface DracoModule {
  POSITION: number;
  NORMAL: number;
  TEX_COORD: number;
  GENERIC: number;
  MESH_SEQUENTIAL_ENCODING: number;
  MESH_EDGEBREAKER_ENCODING: number;
  Mesh: new () => object;
  MeshBuilder: new () =>
    & { AddFacesToMesh(mesh: object, faces: number, indices: Uint32Array): boolean }
    & Record<`Add${string}Attribute`, (mesh: object, kind: number, count: number, size: number, of: object) => number>;
  ExpertEncoder: new (mesh: object) => {
    SetEncodingMethod(method: number): void;
    SetTrackEncodedProperties(on: boolean): void;
    SetAttributeQuantization(id: number, bits: number): void;
    SetAttributeExplicitQuantization(id: number, bits: number, size: number, origin: number[], range: number): void;
    EncodeToDracoBuffer(mergeVertices: boolean, out: object): number;
    GetNumberOfEncodedPoints(): number;
    GetNumberOfEncodedFaces(): number;
  };
  DracoInt8Array: new () => { GetValue(at: number): number };
  destroy(object: object): void;
}

/** The grid that floats are rounded to: equal steps on every axis. */
interface Lattice {
  bits: number;
  origin: number[];
  range: number;
}

export interface DracoData {
  bytes: Uint8Array;
  /** Draco's number for each semantic. */
  ids: Record<string, number>;
  vertices: number;
  indices: number;
  /** A position as it will be decoded. */
  rounded(point: readonly number[]): number[];
}

export interface Draco {
  /** A text that is equal for primitives which are rounded alike. Undefined for one that must stay plain. */
  roundingOf(primitive: Primitive): string | undefined;
  /** Undefined when no triangle is left to encode. */
  encode(primitive: Primitive, streams: Record<string, Elements>, indices: ArrayLike<number>): DracoData | undefined;
}

const LEAST_BITS = { position: 14, uv: 12, color: 8, direction: 10 };
/** The uneven scale under which the least bits still keep a normal within half a degree. */
const HARMLESS_UNEVENNESS = 3;
/** Beyond this, Draco's own float arithmetic errs by a fair share of a step. */
const MOST_BITS = 21;
const ADDERS: Record<string, string> = {
  Float32Array: "Float",
  Int8Array: "Int8",
  Uint8Array: "UInt8",
  Int16Array: "Int16",
  Uint16Array: "UInt16",
};

let loading: Promise<DracoModule> | undefined;

/** Measures the scene, which must not have been rearranged yet. `frozen` primitives are left alone. */
export async function prepareDraco(
  scene: Scene,
  frozen: ReadonlySet<Primitive>,
  context: Reporter & { limits: Limits },
): Promise<Draco> {
  const silent = { print: (): void => {}, printErr: (): void => {} };
  const draco: DracoModule = await (loading ??= loadDraco().then((draco3d) => draco3d.createEncoderModule(silent)));
  const [ofPositions, ofUvs] = [positionTolerances(scene, context.limits), uvTolerances(scene)];
  const plans = new Map<Primitive, { mesh: Mesh; position?: Lattice; uvErrors: number[]; directionBits: number }>();
  const unevenness = unevenScalesOf(scene);
  const finer: Mesh[] = [];
  for (const mesh of meshesOf(scene)) {
    const parts = primitivesOf(mesh).filter((part) => part.mode === "triangles" && !frozen.has(part));
    if (parts.length === 0) continue;
    // One grid for the whole mesh keeps its primitives' seams shut.
    const { box, error } = ofPositions(mesh);
    const position = latticeFor(box, error, LEAST_BITS.position);
    if (position?.bits !== LEAST_BITS.position) finer.push(mesh);
    for (const part of parts) {
      const sets = Object.keys(part.attributes).filter((name) => /^uv/.test(name));
      const uvErrors = sets.map((_, set) => ofUvs(part, `uv${set}` as AttributeName));
      const moreBits = Math.max(0, Math.ceil(Math.log2(unevenness.get(part)! / HARMLESS_UNEVENNESS)));
      plans.set(part, { mesh, position, uvErrors, directionBits: LEAST_BITS.direction + moreBits });
    }
  }
  const pinned = meshesOf(scene).filter((mesh) => mesh.primitives.some((part) => frozen.has(part)));
  if (pinned.length) {
    const meshes = countedNames(pinned, "mesh", "meshes");
    context.note("kept-pinned", `left ${meshes} out of Draco, since native data depends on their vertices`);
  }
  if (finer.length) {
    const meshes = countedNames(finer, "mesh", "meshes");
    context.note("kept-float", `gave ${meshes} over ${LEAST_BITS.position} bits in Draco, for small or close parts`);
  }
  return {
    roundingOf: (primitive) => plans.has(primitive) ? JSON.stringify({ ...plans.get(primitive), mesh: 0 }) : undefined,
    encode(primitive, streams, indices): DracoData | undefined {
      const { mesh, position, uvErrors, directionBits: bits } = plans.get(primitive)!;
      const latticeOf = (semantic: string, elements: Elements): Lattice | undefined => {
        const [kind, set] = semantic.split("_");
        if (kind === "POSITION") return position;
        if (kind === "NORMAL" || kind === "TANGENT") {
          return bits <= MOST_BITS ? { bits, origin: [-1, -1, -1, -1], range: 2 } : undefined;
        }
        if (kind === "TEXCOORD") {
          return latticeFor(boundsOf(elements.array, 2), uvErrors[Number(set)] ?? 1, LEAST_BITS.uv);
        }
        if (kind !== "COLOR") return undefined;
        const { min, max } = boundsOf(elements.array, elements.size);
        // Black and white lie on the grid.
        const box = { min: min.map((low) => Math.min(0, low)), max: max.map((high) => Math.max(1, high)) };
        return latticeFor(box, colorTolerance(elements), LEAST_BITS.color);
      };
      try {
        const attempt = (keepOrder: boolean): DracoData | undefined =>
          encode(draco, streams, Uint32Array.from(indices), latticeOf, keepOrder);
        const data = attempt(primitive.targets.length > 0);
        // Reordering drops the triangles that have no area at rest, which joints may pull open.
        return primitive.skin && data?.indices !== indices.length ? attempt(true) : data;
      } catch (cause) {
        // An instance that has aborted cannot be used again.
        loading = undefined;
        throw new MeshkilnError("unsupported", `Draco gave up on the mesh ${quote(mesh.name)}; try meshopt`, { cause });
      }
    },
  };
}

type Box = Record<keyof Bounds, readonly number[]>;

/** Undefined where only floats are fine enough. */
function latticeFor({ min, max }: Box, error: number, leastBits: number): Lattice | undefined {
  const origin = min.map(Math.fround);
  const range = Math.fround(Math.max(...max.map((high, axis) => Math.fround(high) - origin[axis]))) || 1;
  // Half of the error is left for the passes before and for the decoder's arithmetic.
  const bits = Math.max(leastBits, Math.ceil(Math.log2(range / error + 1)));
  return bits <= MOST_BITS && Number.isFinite(range) ? { bits, origin, range } : undefined;
}

/** Morph targets are not compressed, so with them the vertices must `keepOrder`. */
function encode(
  draco: DracoModule,
  streams: Record<string, Elements>,
  indices: Uint32Array,
  latticeOf: (semantic: string, elements: Elements) => Lattice | undefined,
  keepOrder: boolean,
): DracoData | undefined {
  const [mesh, builder, out] = [new draco.Mesh(), new draco.MeshBuilder(), new draco.DracoInt8Array()];
  const isFloat = ({ array }: Elements): boolean => array instanceof Float32Array;
  const ids: Record<string, number> = {};
  builder.AddFacesToMesh(mesh, indices.length / 3, indices);
  for (const [semantic, elements] of Object.entries(streams)) {
    const { array, size } = elements;
    const special = semantic === "NORMAL"
      ? draco.NORMAL
      : semantic.startsWith("TEXCOORD")
      ? draco.TEX_COORD
      : undefined;
    const kind = semantic === "POSITION" ? draco.POSITION : isFloat(elements) && special || draco.GENERIC;
    ids[semantic] = builder[`Add${ADDERS[array.constructor.name]}Attribute`](
      mesh,
      kind,
      array.length / size,
      size,
      array,
    );
  }
  const encoder = new draco.ExpertEncoder(mesh);
  let grid: Lattice | undefined;
  for (const [semantic, elements] of Object.entries(streams).filter(([, elements]) => isFloat(elements))) {
    const lattice = latticeOf(semantic, elements);
    if (semantic === "POSITION") grid = lattice;
    if (!lattice) continue;
    const { bits, origin, range } = lattice;
    // Normals are octahedral, and need no range.
    if (semantic === "NORMAL") encoder.SetAttributeQuantization(ids[semantic], bits);
    else encoder.SetAttributeExplicitQuantization(ids[semantic], bits, elements.size, origin, range);
  }
  encoder.SetEncodingMethod(keepOrder ? draco.MESH_SEQUENTIAL_ENCODING : draco.MESH_EDGEBREAKER_ENCODING);
  encoder.SetTrackEncodedProperties(true);
  const bytes = new Uint8Array(Math.max(0, encoder.EncodeToDracoBuffer(!keepOrder, out)));
  for (let at = 0; at < bytes.length; at++) bytes[at] = out.GetValue(at);
  const [vertices, faces] = [encoder.GetNumberOfEncodedPoints(), encoder.GetNumberOfEncodedFaces()];
  for (const object of [encoder, out, builder, mesh]) draco.destroy(object);

  const rounded = (point: readonly number[]): number[] =>
    point.map((value, axis) => {
      if (!grid) return value;
      const step = grid.range / (2 ** grid.bits - 1);
      return Math.fround(grid.origin[axis] + Math.round((value - grid.origin[axis]) / step) * step);
    });
  return bytes.length && faces ? { bytes, ids, vertices, indices: faces * 3, rounded } : undefined;
}
