import { modelFile, terrainText } from "../inputs.ts";
import {
  type Bench,
  GLTFPACK,
  isInstalled,
  measure,
  type Measurement,
  MESHKILN,
  PEER,
  printTable,
  ratio,
  ROOT,
  shown,
} from "../measure.ts";

export async function peers(bench: Bench): Promise<void> {
  const rows: string[][] = [];
  const add = (work: string, ours: Measurement, name: string, peer: Measurement): void =>
    void rows.push([
      work,
      shown(ours),
      `${name}: ${shown(peer)}`,
      ratio(peer.seconds, ours.seconds),
      ratio(ours.mebibytes, peer.mebibytes),
    ]);
  for (const floats of isInstalled("assimp") ? ["decimal", "hex"] as const : []) {
    const input = terrainText(bench, floats);
    const assimp = ["sh", "-c", `ulimit -s unlimited; exec assimp export ${input} out.glb -fglb2`];
    const [ours, peer] = await measure(bench, [[...MESHKILN, "convert", input, "out.glb"], assimp]);
    add(`OpenGEX → GLB, ${floats}`, ours, "assimp", peer);
  }
  const input = await modelFile(bench, "terrain");
  const [ours, transform, pack] = await measure(bench, [
    [...MESHKILN, "convert", input, "out.glb", "-p", "weld", "-p", "downcast"],
    [...PEER, `${ROOT}bench/peers/gltf_transform.ts`, input, "out.glb"],
    [...GLTFPACK, "-i", input, "-o", "out.glb"],
  ]);
  add("GLB → weld, downcast → GLB", ours, "glTF Transform", transform);
  add("The same", ours, "gltfpack", pack);
  printTable(["Work", "meshkiln", "Peer", "Times as fast", "Share of its memory"], rows);
}
