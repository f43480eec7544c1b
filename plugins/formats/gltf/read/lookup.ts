import { OBJECT_BYTES } from "../../../../core/internal.ts";
import { descendantsOf, type Image, isFiniteArray, type Material, type Scene } from "../../../../core/mod.ts";
import type { GltfReferenceKind } from "../shared/extension_table.ts";
import type { Accessors } from "./accessors.ts";
import type { Buffers } from "./buffers.ts";
import type { Lookup } from "./kept_extensions.ts";
import type { MeshTemplate } from "./meshes.ts";
import type { Hierarchy } from "./nodes.ts";
import type { Textures } from "./textures.ts";
import type { Source } from "./source.ts";

/** What has been read, in the file's order. */
export interface Contents {
  scenes: object[];
  hierarchy: Hierarchy;
  meshes: MeshTemplate[];
  materials: Material[];
  textures: Textures;
  images: (Image | undefined)[];
  accessors: Accessors;
  buffers: Buffers;
}

/** Finds what the numbers in extensions stand for. */
export function lookupIn(scene: Scene, source: Source, contents: Contents): Lookup {
  const { scenes, hierarchy, meshes, materials, textures, images, accessors, buffers } = contents;
  const texture = (at: number): object[] => {
    const found = textures.at(at);
    return found ? [found, found.image] : [];
  };
  const branch = (at: number): object[] => {
    const nodes = hierarchy.nodes[at] ? descendantsOf([hierarchy.nodes[at]]) : [];
    // A node that many references list is walked by every pass as often.
    if (nodes.length) source.spend("decompressedBytes", (nodes.length - 1) * OBJECT_BYTES / 2, hierarchy.entries[at]);
    return nodes;
  };
  const finders: Record<GltfReferenceKind, (at: number) => object | undefined> = {
    node: (at) => hierarchy.nodes[at],
    branch,
    scene: (at) => scenes[at],
    mesh: (at) => meshes[at]?.versions,
    skin: (at) => hierarchy.skins[at],
    material: (at) => materials[at],
    texture,
    dataTexture: texture,
    image: (at) => images[at],
    camera: (at) => hierarchy.cameras[at],
    light: (at) => hierarchy.lights[at],
    animation: (at) => scene.clips[at],
    accessor: (at) =>
      accessors.list.slice(at, at + 1).map((fields) => accessors.of(fields)).find(({ array }) => isFiniteArray(array)),
    bufferView: (at) => buffers.views[at] && buffers.bytesOf(buffers.views[at]),
  };
  return (kind, index) => [finders[kind](index) ?? []].flat();
}
