// The list of what a build wrote, and its manifest. The cache and the store are read only where their hash is right.
import assert from "node:assert/strict";
import { Ledger } from "../../../core/build/ledger.ts";
import { readManifest } from "../../../core/build/manifest.ts";
import { memoryFileSystem, MeshkilnError } from "../../../mod.ts";
import type { FuzzTarget } from "../harness.ts";

const written = (path: string) => ({ path, size: 9, hash: "ab", sha256: "ab", input: "art/a.fbx", target: "web" });
const outputs = ["out/a.glb", "out/A.png"].map(written);
const SEEDS = [
  ["meshkiln written 1", ...outputs.map((record) => JSON.stringify(record))].join("\n"),
  JSON.stringify({ version: 1, outputs }, null, 1),
];
let path: string;

export default {
  seeds() {
    path = Deno.makeTempFileSync();
    addEventListener("unload", () => Deno.removeSync(path));
    return SEEDS.map((text) => ({ bytes: new TextEncoder().encode(text) }));
  },
  async run(bytes) {
    Deno.writeFileSync(path, bytes);
    const ledger = new Ledger("/", path);
    await ledger.load(() => readManifest(memoryFileSystem(new Map([["list", bytes]])), "list"));
    if (ledger.all.length === 0) throw new MeshkilnError("malformed", "nothing is known");
    for (const record of ledger.all) assert.ok(ledger.about(record.path).includes(record));
  },
} satisfies FuzzTarget;
