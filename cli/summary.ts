// What `inspect` and `preview` tell of a scene, as data that JSON can hold.
import { imageSizeOf, imageTypeOf } from "../core/image/mod.ts";
import {
  type Bounds,
  boundsOf,
  CORNERS,
  descendantsOf,
  type Image,
  imagesOf,
  type Material,
  materialsOf,
  type Mesh,
  meshesOf,
  type Node,
  type NumberArray,
  parentsOf,
  type PrimitiveMode,
  type Scene,
  skinsOf,
  streamsOf,
  texturesOf,
  vertexCount,
} from "../core/mod.ts";
import { bytesIn, bytesOfClips, bytesOfMeshes } from "../core/pipeline/figures.ts";

export interface Summary {
  name: string;
  metadata: Scene["metadata"];
  /** Triangles, lines, points and vertices count each time they are drawn. */
  counts: Record<string, number>;
  bounds?: Bounds;
  /** Parents first. `mesh` counts in `meshes`. */
  nodes: { name: string; depth: number; mesh?: number; roles: string[] }[];
  meshes: {
    name: string;
    primitives: number;
    vertices: number;
    triangles: number;
    streams: string[];
    morphs: string[];
    lods: number;
  }[];
  materials: {
    name: string;
    shading: string;
    baseColor: readonly number[];
    alphaMode: string;
    textures: [string, string][];
  }[];
  images: { name: string; path?: string; type?: string; width?: number; height?: number; bytes?: number }[];
  clips: { name: string; duration: number; tracks: number; keys: number }[];
  /** Bytes in memory, with shared arrays counted once. */
  sizes: { geometry: number; animation: number; images: number };
}

const total = <Item>(items: Iterable<Item>, amount: (item: Item) => number): number =>
  [...items].reduce((sum, item) => sum + amount(item), 0);
const elementsIn = (mesh: Mesh, mode: PrimitiveMode): number =>
  total(mesh.primitives, (primitive) => primitive.mode === mode ? primitive.indices.length / CORNERS[mode] : 0);
const verticesIn = ({ primitives }: Mesh): number =>
  total(new Map(primitives.map((primitive) => [primitive.attributes.position.array, primitive])).values(), vertexCount);

export function summarize(scene: Scene): Summary {
  const nodes = descendantsOf(scene.roots);
  const [meshes, materials, images, skins] = [meshesOf(scene), materialsOf(scene), imagesOf(scene), skinsOf(scene)];
  const drawn = nodes.flatMap((node) => node.mesh ?? []);
  const joints = new Set(skins.flatMap((skin) => skin.joints));
  return {
    name: scene.name,
    metadata: scene.metadata,
    counts: {
      nodes: nodes.length,
      meshes: meshes.length,
      primitives: total(drawn, (mesh) => mesh.primitives.length),
      vertices: total(drawn, verticesIn),
      triangles: total(drawn, (mesh) => elementsIn(mesh, "triangles")),
      lines: total(drawn, (mesh) => elementsIn(mesh, "lines")),
      points: total(drawn, (mesh) => elementsIn(mesh, "points")),
      materials: materials.length,
      images: images.length,
      skins: skins.length,
      joints: joints.size,
      cameras: total(nodes, (node) => Number(!!node.camera)),
      lights: total(nodes, (node) => Number(!!node.light)),
      clips: scene.clips.length,
    },
    bounds: boundsOf(scene),
    nodes: summarizeNodes(scene, nodes, meshes, joints),
    meshes: meshes.map(summarizeMesh),
    materials: materials.map(summarizeMaterial),
    images: images.map(summarizeImage),
    clips: scene.clips.map(({ name, duration, tracks, propertyTracks = [] }) => ({
      name,
      duration,
      tracks: tracks.length + propertyTracks.length,
      keys: total([...tracks, ...propertyTracks], ({ times }) => times.length),
    })),
    sizes: {
      geometry: bytesOfMeshes(meshes),
      animation: bytesOfClips(scene.clips),
      images: bytesIn(images.flatMap(({ bytes }) => bytes ? [bytes] : [])),
    },
  };
}

function summarizeNodes(scene: Scene, nodes: Node[], meshes: Mesh[], joints: Set<Node>): Summary["nodes"] {
  const parents = parentsOf(scene);
  const meshNumbers = new Map(meshes.map((mesh, at) => [mesh, at]));
  const depths = new Map<Node | undefined, number>([[undefined, -1]]);
  return nodes.map((node) => {
    const depth = depths.get(parents.get(node))! + 1;
    depths.set(node, depth);
    const roles = [
      joints.has(node) && "joint",
      node.camera && "camera",
      node.light && "light",
      !node.visible && "hidden",
    ];
    return {
      name: node.name,
      depth,
      mesh: node.mesh && meshNumbers.get(node.mesh),
      roles: roles.filter((role) => typeof role === "string"),
    };
  });
}

function summarizeMesh(mesh: Mesh): Summary["meshes"][number] {
  const storage = (array: NumberArray): string => array.constructor.name.replace("Array", "").toLowerCase();
  const streams = mesh.primitives.flatMap(({ attributes }) => streamsOf(attributes)).map(([name, { array }]) =>
    `${name}:${storage(array)}`
  );
  return {
    name: mesh.name,
    primitives: mesh.primitives.length,
    vertices: verticesIn(mesh),
    triangles: elementsIn(mesh, "triangles"),
    streams: [...new Set(streams)],
    morphs: mesh.morphNames,
    lods: mesh.lods.length,
  };
}

function summarizeMaterial(material: Material): Summary["materials"][number] {
  const { name, baseColor, alphaMode, unlit, phong, metalRough } = material;
  const shading = unlit ? "unlit" : metalRough ? "metal-rough" : phong ? "phong" : "plain";
  return {
    name,
    shading,
    baseColor,
    alphaMode,
    textures: texturesOf(material).map(([slot, { image }]) => [slot, image.name]),
  };
}

function summarizeImage({ name, path, bytes }: Image): Summary["images"][number] {
  return {
    name,
    path,
    ...(bytes && { type: imageTypeOf(bytes)?.mediaType, ...imageSizeOf(bytes), bytes: bytes.length }),
  };
}
