import { deflateSync } from "node:zlib";
import { chunk, MESH_SAMPLE, SHAPE_SAMPLE } from "../../plugins/formats/m3d/fixtures.ts";
import { readBytes, writeBytes } from "../../support/jobs.ts";
import { bendingFlag, quadrantsPng } from "../../support/scenes.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";

const plain = (payload: Uint8Array) => chunk("3DMO", payload);
const packed = (payload: Uint8Array) => chunk("3DMO", chunk("PRVW", quadrantsPng()), deflateSync(payload));

export default {
  async seeds() {
    const [mesh, shapes] = await Promise.all([MESH_SAMPLE, SHAPE_SAMPLE].map((text) => readBytes(text)));
    const sources = [
      [mesh.scene, "int8"],
      [mesh.scene, "float"],
      [shapes.scene, "float"],
      [bendingFlag(2), "int16"],
      [bendingFlag(1), "double"],
    ] as const;
    const payloads = await Promise.all(
      sources.map(async ([scene, type]) =>
        (await writeBytes(scene, `m3d:compression=none,polygons=true,coordinates=${type}`)).bytes.subarray(8)
      ),
    );
    return [
      ...payloads.map((bytes, at) => ({ bytes, wrap: at % 2 ? packed : plain })),
      { bytes: plain(payloads[0]) },
      { bytes: packed(payloads[2]) },
    ];
  },
  run: convertsFrom("m3d:segments=4", "a3d:polygons=true"),
} satisfies FuzzTarget;
