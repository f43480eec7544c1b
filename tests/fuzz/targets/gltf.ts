import { dracoSquare, everything, File } from "../../plugins/formats/gltf/fixtures.ts";
import { writeBytes } from "../../support/jobs.ts";
import { bendingFlag } from "../../support/scenes.ts";
import { convertsFrom, type FuzzTarget, type Seed } from "../harness.ts";

/** A GLB's chunks, each damaged on its own inside a sound container. */
const chunksOf = (json: Uint8Array, binary: Uint8Array): Seed[] => [
  { bytes: json, wrap: (mutated) => new File().glb(mutated, binary) },
  { bytes: binary, wrap: (mutated) => new File().glb(json, mutated) },
];

export default {
  async seeds() {
    const [rich, draco] = [everything(), await dracoSquare()];
    const { bytes } = await writeBytes(bendingFlag(), "glb:meshopt=true,meshoptFilters=true");
    const jsonEnd = 20 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(12, true);
    return [
      { bytes: rich.glb() },
      { bytes: new TextEncoder().encode(rich.text(1)) },
      ...chunksOf(rich.glbJson(), Uint8Array.from(rich.binary)),
      ...chunksOf(draco.glbJson(), Uint8Array.from(draco.binary)),
      ...chunksOf(bytes.slice(20, jsonEnd), bytes.slice(jsonEnd + 8)),
    ];
  },
  run: convertsFrom("gltf"),
} satisfies FuzzTarget;
