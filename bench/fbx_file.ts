// meshkiln writes no FBX, so this makes the benchmarks' inputs. It knows only what their scenes have.
import { invert, type Material, type Mesh, type Node, type Primitive, remembered, type Scene } from "../core/mod.ts";
import { eulerFromQuat } from "../plugins/formats/fbx/read/euler.ts";
import { doubles, type Entry, FbxFile, ints, type Key, layer } from "../tests/plugins/formats/fbx/build.ts";

export const SPELLINGS = { binary: { compressed: true }, ASCII: "ascii" } as const;

const anglesOf = ([x, y, z, w]: Iterable<number>): number[] => eulerFromQuat([x, y, z, w], [0, 1, 2]);

export function fbxFileOf({ roots, clips }: Scene): FbxFile {
  const file = new FbxFile();
  const models = new Map<Node, bigint>(), parts = new Map<Mesh | Material, bigint>();
  const place = (node: Node, parent: bigint): void => {
    const transform = { "Lcl Translation": [...node.translation], "Lcl Rotation": anglesOf(node.rotation) };
    models.set(node, file.model(node.name, transform, parent, node.mesh ? "Mesh" : "Null"));
    for (const child of node.children) place(child, models.get(node)!);
  };
  for (const root of roots) place(root, 0n);
  for (const [{ mesh }, model] of models) {
    if (!mesh) continue;
    const [primitive] = mesh.primitives, { material } = primitive;
    file.connect(remembered(parts, mesh, () => addGeometry(file, primitive, models)), model);
    if (material) file.connect(remembered(parts, material, () => addMaterial(file, material)), model);
  }
  for (const { name, duration, tracks } of clips) {
    const { base } = file.take(name, 0, duration);
    for (const { target, times, values } of tracks) {
      const keys = Array.from(times, (time, at): Key => [time, anglesOf(values.subarray(at * 4, at * 4 + 4))[0]]);
      file.animate(base, models.get(target as Node)!, "Lcl Rotation", "X", keys);
    }
  }
  return file;
}

/** As exporters store it: a normal for every corner, and UVs by index. */
function addGeometry(file: FbxFile, { attributes, indices, skin }: Primitive, models: Map<Node, bigint>): bigint {
  const { position, normal, uv0, joints, weights } = attributes;
  const normals = new Float32Array(indices.length * 3).map((_, at) => normal!.array[indices[at / 3 | 0] * 3 + at % 3]);
  const uses = (kind: string): Entry => ["LayerElement", [], [["Type", [kind]], ["TypedIndex", [{ int: 0 }]]]];
  const geometry = file.add("Geometry", "", "Mesh", {}, [
    doubles("Vertices", position.array),
    ints("PolygonVertexIndex", new Int32Array(indices).map((point, at) => at % 3 === 2 ? ~point : point)),
    layer("Normal", "ByPolygonVertex", doubles("Normals", normals)),
    layer("UV", "ByPolygonVertex", doubles("UV", uv0!.array), Array.from(indices)),
    ["Layer", [{ int: 0 }], [uses("LayerElementNormal"), uses("LayerElementUV")]],
  ]);
  if (!skin) return geometry;
  const deformer = file.add("Deformer", "", "Skin", {}, [], geometry);
  for (const [slot, pulls] of Map.groupBy(joints!.array.keys(), (at) => joints!.array[at])) {
    const cluster = file.add("Deformer", "", "Cluster", {}, [
      ints("Indexes", pulls.map((at) => Math.floor(at / joints!.size))),
      doubles("Weights", pulls.map((at) => weights!.array[at])),
      doubles("Transform", skin.inverseBinds[slot]),
      doubles("TransformLink", invert(skin.inverseBinds[slot])!),
    ], deformer);
    file.connect(models.get(skin.joints[slot])!, cluster);
  }
  return geometry;
}

function addMaterial(file: FbxFile, { name, textures }: Material): bigint {
  const material = file.add("Material", name, ""), { image } = textures.baseColor ?? {};
  if (!image) return material;
  const texture = file.add("Texture", "", "", {}, [], material, "DiffuseColor");
  file.add(
    "Video",
    "",
    "Clip",
    {},
    [["RelativeFilename", [`${image.name}.png`]], ["Content", [image.bytes!]]],
    texture,
  );
  return material;
}
