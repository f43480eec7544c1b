// An M3D file as both variants say it: in the file's own units, with V running upward and everything tied by index.
import type { ErrorPlace, IndexArray } from "../../../../core/mod.ts";

/** An index that points at nothing. */
export const NONE = -1;
/** The skin index that marks a vertex entry as a quaternion. */
export const QUATERNION = -2;
/** The influences that one skin entry has room for. */
export const SKIN_SLOTS = 8;
export const MAX_SIDES = 15;
export const WHITE = 0xffffffff;
/** Voxel cells that hold no type: one leaves the world as it is, the other clears it. */
export const UNSET_CELL = 0xffff;
export const CLEAR_CELL = 0xfffe;

export type Floats = Float32Array | Float64Array;
export type CoordinateType = "int8" | "int16" | "float" | "double";

export interface M3dDocument {
  name: string;
  license: string;
  author: string;
  description: string;
  /** Metres in one unit. */
  scale: number;
  coordinates: CoordinateType;
  /** Whether the colours of vertices and materials are sRGB, not linear. */
  srgb: boolean;
  /** A PNG, or the name of its file. */
  preview?: Uint8Array | string;
  uvs: Floats;
  vertices: Vertices;
  bones: Bone[];
  skins: Skins;
  materials: MaterialRecord[];
  scripts: string[];
  faces: FaceGroup[];
  voxelTypes: VoxelType[];
  voxelBlocks: VoxelBlock[];
  shapes: Shape[];
  labels: LabelGroup[];
  actions: Action[];
  assets: Asset[];
  /** Files that the ASCII variant lists as belonging to the model. */
  assetFiles: string[];
  privateChunks: Asset[];
  /** Where the file defines a record, for errors that only their use reveals. */
  placeOf(kind: "vertex" | "bone" | "material" | "shape" | "voxels" | "action", index: number): ErrorPlace;
}

/** Positions, normals and quaternions share this table. */
export interface Vertices {
  /** x, y, z and w of each entry. */
  coordinates: Floats;
  /** RGBA with red in the lowest byte. 0 is no colour. */
  colors: Uint32Array;
  /** A number beyond the table of skins means none. */
  skins: Int32Array;
}

/** `SKIN_SLOTS` bones and weights for each entry. Spare slots weigh 0, and the sum may be anything. */
export interface Skins {
  bones: Int32Array;
  weights: Float32Array;
}

export interface Bone {
  name: string;
  /** An earlier bone, or `NONE`. */
  parent: number;
  position: number;
  orientation: number;
}

/** By id: a colour, a number or a texture's name. */
export type Properties = Map<number, number | string>;

export interface MaterialRecord {
  name: string;
  properties: Properties;
}

export const CORNER_COLUMNS = ["positions", "uvs", "normals", "maxima"] as const;
export type CornerColumn = typeof CORNER_COLUMNS[number];

/** Faces that share a material and a parameter, and are all points, all lines or all polygons. */
export interface FaceGroup extends Partial<Record<CornerColumn, Int32Array>> {
  mesh: string;
  material: string;
  parameter: string;
  /** The number of corners of each face. */
  sizes: Uint8Array;
  /** For each corner, its row in the columns. A column's values are indices into the file's tables, or `NONE`. */
  corners: IndexArray;
  positions: Int32Array;
  /** In a file that was read, the numbers that the faces have there: the first and the end of each unbroken run. */
  runs?: number[];
  place?: ErrorPlace;
}

export interface VoxelType {
  color: number;
  name: string;
  rotation: number;
  shape: number;
  skin: number;
  items: { count: number; name: string }[];
}

export interface VoxelBlock {
  name: string;
  position: number[];
  size: number[];
  uncertainty: number;
  group: number;
  /** X runs fastest, then Z, then Y. Cells beyond the end are unset. */
  cells: Uint16Array;
}

export interface Shape {
  name: string;
  bone: number;
  commands: ShapeCommand[];
}

export interface ShapeCommand {
  id: number;
  /** Without the count of a repeat. */
  values: number[];
  /** The argument of `use`. */
  material: string;
}

export interface LabelGroup {
  name: string;
  language: string;
  color: number;
  labels: { vertex: number; text: string }[];
}

export interface Action {
  name: string;
  /** In milliseconds, like `times`. */
  duration: number;
  times: Uint32Array;
  /** How many transforms each frame has. */
  counts: Uint32Array;
  /** Bone, position and orientation of each transform, frame after frame. */
  transforms: Int32Array;
}

export interface Asset {
  name: string;
  bytes: Uint8Array;
}

export function createDocument(fields: Partial<M3dDocument> = {}): M3dDocument {
  return {
    name: "",
    license: "",
    author: "",
    description: "",
    scale: 1,
    coordinates: "float",
    srgb: false,
    uvs: new Float32Array(),
    vertices: allocateVertices(new Float32Array()),
    bones: [],
    skins: allocateSkins(0),
    materials: [],
    scripts: [],
    faces: [],
    voxelTypes: [],
    voxelBlocks: [],
    shapes: [],
    labels: [],
    actions: [],
    assets: [],
    assetFiles: [],
    privateChunks: [],
    placeOf: () => ({}),
    ...fields,
  };
}

export function faceCountOf({ faces }: M3dDocument): number {
  return faces.reduce((sum, { sizes }) => sum + sizes.length, 0);
}

/** The first face that a `mesh` command takes, and the end. Without a count it takes all that follow. */
export function faceRangeOf({ values: [start, count = NONE] }: ShapeCommand, document: M3dDocument): [number, number] {
  const first = Math.max(0, start);
  return [first, count < 0 ? faceCountOf(document) : first + count];
}

export function allocateVertices(coordinates: Floats): Vertices {
  const count = coordinates.length / 4;
  return { coordinates, colors: new Uint32Array(count), skins: new Int32Array(count) };
}

export function allocateSkins(count: number): Skins {
  return { bones: new Int32Array(count * SKIN_SLOTS), weights: new Float32Array(count * SKIN_SLOTS) };
}
