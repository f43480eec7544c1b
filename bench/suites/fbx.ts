import { existsSync } from "node:fs";
import { doubles, type Entry, FbxFile, ints, layer } from "../../tests/plugins/formats/fbx/build.ts";
import { type Bench, isInstalled, measure, MESHKILN, printTable, ratio, shown } from "../measure.ts";
import { hills } from "../models.ts";

const SIDE = 707;
const SPELLINGS = { binary: { compressed: true }, ASCII: "ascii" } as const;

export async function fbx(bench: Bench): Promise<void> {
  if (!isInstalled("assimp")) return;
  const rows: string[][] = [];
  for (const [name, spelling] of Object.entries(SPELLINGS)) {
    const input = `terrain-${name}.fbx`, path = `${bench.folder}/${input}`;
    if (!existsSync(path)) Deno.writeFileSync(path, terrainFile().bytes(spelling));
    const [ours, peer] = await measure(bench, [
      [...MESHKILN, "convert", input, "out.glb"],
      ["assimp", "export", input, "out.glb", "-fglb2"],
    ]);
    const shares = [ratio(peer.seconds, ours.seconds), ratio(ours.mebibytes, peer.mebibytes)];
    rows.push([`FBX → GLB, ${name}`, shown(ours), shown(peer), ...shares]);
  }
  printTable(["Work", "meshkiln", "assimp", "Times as fast", "Share of its memory"], rows);
}

/** The terrain as exporters store it: a normal for every corner, and UVs by index. */
function terrainFile(): FbxFile {
  const { attributes: { position, normal, uv0 }, indices } = hills(SIDE);
  const normals = new Float32Array(indices.length * 3).map((_, at) => normal!.array[indices[at / 3 | 0] * 3 + at % 3]);
  const uses = (kind: string): Entry => ["LayerElement", [], [["Type", [kind]], ["TypedIndex", [{ int: 0 }]]]];
  const file = new FbxFile();
  file.add("Geometry", "hills", "Mesh", {}, [
    doubles("Vertices", position.array),
    ints("PolygonVertexIndex", new Int32Array(indices).map((point, at) => at % 3 === 2 ? ~point : point)),
    layer("Normal", "ByPolygonVertex", doubles("Normals", normals)),
    layer("UV", "ByPolygonVertex", doubles("UV", uv0!.array), Array.from(indices)),
    ["Layer", [{ int: 0 }], [uses("LayerElementNormal"), uses("LayerElementUV")]],
  ], file.model("terrain", {}, 0n, "Mesh"));
  return file;
}
