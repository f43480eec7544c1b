import { copyFileSync, mkdirSync, rmSync, statSync } from "node:fs";
import { modelFile, terrainText } from "../inputs.ts";
import {
  type Bench,
  isInstalled,
  measure,
  type Measurement,
  measureOnce,
  MESHKILN,
  printTable,
  ratio,
  ROOT,
  shown,
} from "../measure.ts";

const NODE_PEERS = [
  "gltfpack@1.3.0",
  ...["core", "extensions", "functions"].map((name) => `@gltf-transform/${name}@4.5.1`),
];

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
  if (isInstalled("npm")) {
    const [input, folder] = [await modelFile(bench, "terrain"), await installNodePeers(bench)];
    const convert = [...MESHKILN, "convert", input];
    const [downcast, transform] = await measure(bench, [
      [...convert, "out.glb", "-p", "weld", "-p", "downcast"],
      ["node", `${folder}/gltf_transform.mjs`, input, "out.glb"],
    ]);
    const [optimize, pack] = await measure(bench, [
      [...convert, "ours.glb", "-p", "optimize", "--to", "glb:meshopt"],
      ["node", `${folder}/node_modules/gltfpack/cli.js`, "-c", "-i", input, "-o", "pack.glb"],
    ], (at) => rmSync(`${bench.folder}/${at ? "pack" : "ours"}.glb`, { force: true }));
    const bytesIn = (name: string): string => `${statSync(`${bench.folder}/${name}`).size.toLocaleString("en")} bytes`;
    add("GLB → weld, downcast → GLB", downcast, "glTF Transform", transform);
    add(`GLB → optimize → meshopt, ${bytesIn("ours.glb")}`, optimize, `gltfpack -c, ${bytesIn("pack.glb")}`, pack);
  }
  printTable(["Work", "meshkiln", "Peer", "Times as fast", "Share of its memory"], rows);
}

/** Returns their folder. They are no dependencies of the project. */
async function installNodePeers(bench: Bench): Promise<string> {
  const folder = `${bench.folder}/node_peers`;
  mkdirSync(folder, { recursive: true });
  copyFileSync(`${ROOT}bench/peers/gltf_transform.mjs`, `${folder}/gltf_transform.mjs`);
  await measureOnce(["npm", "install", "--silent", "--prefix", ".", ...NODE_PEERS], folder);
  return folder;
}
