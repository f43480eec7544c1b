// What only M3D can say, and where it rides in a scene.
import {
  type AttributeName,
  type Bounds,
  defineNative,
  type IndexArray,
  type Material,
  type NativeKey,
  type Node,
  type NumberArray,
  type Primitive,
  streamsOf,
} from "../../../core/mod.ts";
import type { Asset, Floats, LabelGroup, M3dDocument, Properties } from "./file/document.ts";

/** A primitive as the reader made it. */
export interface Snapshot {
  indices: IndexArray;
  arrays: Map<AttributeName, NumberArray>;
  material?: Material;
}

export function snapshotOf({ indices, attributes, material }: Primitive): Snapshot {
  return { indices, material, arrays: new Map(streamsOf(attributes).map(([name, { array }]) => [name, array])) };
}

/** Geometry in the file's own terms, which holds for as long as the primitives in `made` are unchanged. */
export interface CompactForm {
  scale: number;
  made: Snapshot[];
  /** The nodes that the bone numbers mean. */
  joints: Node[];
}

export type Voxels = CompactForm & Pick<M3dDocument, "voxelTypes" | "voxelBlocks" | "skins">;

export interface Shapes extends CompactForm, Pick<M3dDocument, "shapes" | "vertices" | "uvs" | "srgb"> {
  materials: Map<string, Material>;
  /** False when `made` is the file's mesh, which stands in for the shapes. */
  drawn: boolean;
}

export interface Labels {
  /** Their vertices count in `points`, which are in metres. */
  groups: LabelGroup[];
  points: number[];
  /** The model's box when it was read, which shows whether it has moved since. */
  bounds?: Bounds;
}

/** Faces that a parameter stretches, as a morph target of the same name also says. */
export interface Parameter {
  name: string;
  /** The primitive's positions when it was read. */
  positions: NumberArray;
  /** Where each vertex is at the parameter's maximum. */
  maxima?: Floats;
}

export interface Scripts {
  /** The scripts that make surfaces. */
  procedural: string[];
  /** Embedded files that are not images. */
  assets: Asset[];
  /** Such files that lie beside an ASCII model, which are never read. */
  files: string[];
}

const redundant = { redundant: true };

// On the scene.
export const PLAIN_VOXELS: NativeKey<Voxels> = defineNative("m3d", "voxels", redundant);
export const RICH_VOXELS: NativeKey<Voxels> = defineNative("m3d", "voxel names, shapes and items", {
  effect: "every voxel is a plain cube",
});
export const SHAPES: NativeKey<Shapes> = defineNative("m3d", "exact shapes", {
  effect: "curved surfaces stay as the triangles that m3d:segments gave",
});
export const LABELS: NativeKey<Labels> = defineNative("m3d", "labels", {
  effect: "their texts vanish, unless m3d:labels makes nodes of them",
});
/** The same data, where nodes say it too. */
export const SHOWN_LABELS: NativeKey<Labels> = defineNative("m3d", "labels", redundant);
/** The morph targets that were parameters. Unlike data on primitives, this outlasts their joining. */
export const PARAMETER_NAMES: NativeKey<string[]> = defineNative("m3d", "parameter names", redundant);
export const SRGB: NativeKey<boolean> = defineNative("m3d", "sRGB colours", redundant);
export const PREVIEW: NativeKey<Uint8Array> = defineNative("m3d", "preview", {
  effect: "file browsers show no thumbnail",
});
export const SCRIPTS: NativeKey<Scripts> = defineNative("m3d", "scripts and other assets");
export const PRIVATE_CHUNKS: NativeKey<Asset[]> = defineNative("m3d", "private chunks");
/** A file of animations alone matches its model's bones by number, and has no skin to keep their order. */
export const BONE_ORDER: NativeKey<Node[]> = defineNative("m3d", "bone order", redundant);

// On a primitive.
export const PARAMETER: NativeKey<Parameter> = defineNative("m3d", "parameters", redundant);
/** The name of a material that some other file may define. */
export const LIBRARY_MATERIAL: NativeKey<string> = defineNative("m3d", "library material", redundant);

// On a material: the properties that its fields do not cover exactly.
export const HINTS: NativeKey<Properties> = defineNative("m3d", "material hints", redundant);
export const OTHER_PROPERTIES: NativeKey<Properties> = defineNative("m3d", "material properties", {
  effect: "maps that scripts make are missing",
});
/** The same data, where the physical terms say it too. */
export const MAPPED_PROPERTIES: NativeKey<Properties> = defineNative("m3d", "material properties", redundant);
/** What the physical terms came to when they were read. While one still does, the file's own property is written. */
export const TERMS_AS_READ: NativeKey<Properties> = defineNative("m3d", "physical terms as read", redundant);
