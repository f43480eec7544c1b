import type { Camera, Light, Material, Mesh, Node, Primitive, Scene, Texture } from "./model.ts";
import { sequentialIndices, vertexCount } from "./attribute.ts";

/** An empty scene, with any fields given. */
export function createScene(fields: Partial<Scene> = {}): Scene {
  return {
    name: "",
    roots: [],
    alternates: [],
    spareMeshes: [],
    materials: [],
    images: [],
    clips: [],
    metadata: {},
    ...fields,
  };
}

/** A visible node with no transform, with any fields given. */
export function createNode(fields: Partial<Node> = {}): Node {
  return {
    name: "",
    children: [],
    translation: [0, 0, 0],
    rotation: [0, 0, 0, 1],
    scale: [1, 1, 1],
    visible: true,
    ...fields,
  };
}

/** An empty mesh, with any fields given. */
export function createMesh(fields: Partial<Mesh> = {}): Mesh {
  return { name: "", primitives: [], lods: [], morphNames: [], ...fields };
}

/** A primitive of triangles. Without `indices`, it uses its vertices in order. */
export function createPrimitive(fields: Partial<Primitive> & Pick<Primitive, "attributes">): Primitive {
  return {
    mode: "triangles",
    targets: [],
    ...fields,
    indices: fields.indices ?? sequentialIndices(vertexCount(fields)),
  };
}

/** An opaque white material, with any fields given. */
export function createMaterial(fields: Partial<Material> = {}): Material {
  return {
    name: "",
    baseColor: [1, 1, 1, 1],
    emissive: [0, 0, 0],
    unlit: false,
    alphaMode: "opaque",
    alphaCutoff: 0.5,
    doubleSided: false,
    textures: {},
    ...fields,
  };
}

/** A repeating texture on the first UV set, with any fields given. */
export function createTexture(fields: Partial<Texture> & Pick<Texture, "image">): Texture {
  return { uvSet: 0, sampler: { wrapU: "repeat", wrapV: "repeat" }, ...fields };
}

/** A perspective camera of 45 degrees, with any fields given. */
export function createCamera(fields: Partial<Camera> = {}): Camera {
  return { name: "", projection: "perspective", yfov: Math.PI / 4, height: 2, near: 0.1, ...fields };
}

/** A white point light, with any fields given. */
export function createLight(fields: Partial<Light> = {}): Light {
  return { name: "", type: "point", color: [1, 1, 1], intensity: 1, innerCone: 0, outerCone: Math.PI / 4, ...fields };
}
