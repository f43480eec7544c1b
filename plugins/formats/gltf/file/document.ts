// The JSON that the writer makes. A field that is undefined is left out of the file.
import type { Json } from "../../../../core/mod.ts";

export type Property = {
  name?: string;
  extensions?: Record<string, unknown>;
  extras?: Json;
};

export interface Accessor {
  bufferView?: number;
  byteOffset?: number;
  componentType: number;
  normalized?: boolean;
  count: number;
  type: string;
  min?: readonly number[];
  max?: readonly number[];
  sparse?: { count: number; indices: ViewSlice & { componentType: number }; values: ViewSlice };
}

export interface ViewSlice {
  bufferView: number;
  byteOffset?: number;
}

export interface BufferView extends Property {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
  byteStride?: number;
  target?: number;
}

export interface GltfBuffer extends Property {
  byteLength: number;
  uri?: string;
}

export interface GltfNode extends Property {
  children?: number[];
  translation?: readonly number[];
  rotation?: readonly number[];
  scale?: readonly number[];
  mesh?: number;
  skin?: number;
  weights?: readonly number[];
  camera?: number;
}

export interface GltfPrimitive extends Property {
  attributes: Record<string, number>;
  indices?: number;
  material?: number;
  mode?: number;
  targets?: Record<string, number>[];
}

export interface GltfMesh extends Property {
  primitives: GltfPrimitive[];
  weights?: readonly number[];
}

export interface TextureInfo extends Property {
  index: number;
  texCoord?: number;
  scale?: number;
  strength?: number;
}

export interface Channel {
  sampler: number;
  target: Property & { node?: number; path: string };
}

export interface AnimationSampler {
  input: number;
  output: number;
  interpolation?: string;
}

/** An object whose further fields no other part of the writer looks at. */
export type Entry = Property & Record<string, unknown>;

export interface Lists {
  scenes: Entry[];
  nodes: GltfNode[];
  cameras: Entry[];
  meshes: GltfMesh[];
  skins: Entry[];
  animations: Entry[];
  materials: Entry[];
  textures: Entry[];
  samplers: Entry[];
  images: Entry[];
  accessors: Accessor[];
  bufferViews: BufferView[];
  buffers: GltfBuffer[];
}
